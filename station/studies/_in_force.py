"""The finished studies of a bench that apply to a recipe today."""

from collections.abc import Sequence

from station.methods import Setup
from station.model import StoredStudy, StudyKind, Uncertainty


class InForce:
    def __init__(self, studies: Sequence[StoredStudy], setup: Setup) -> None:
        self._setup = setup
        self._finished = sorted((s for s in studies if s.finished), key=lambda s: s.closed_number)

    @property
    def of_the_rig(self) -> dict[tuple[StudyKind, str], StoredStudy]:
        """The last of each kind and band of sizes."""
        return {(s.study.kind, s.study.band): s for s in self._finished if s.result}

    @property
    def of_its_band(self) -> StoredStudy | None:
        limits = self._setup.plan.rig_limits
        return self.of_the_rig.get((StudyKind.UNCERTAINTY, limits.band)) if limits else None

    @property
    def uncertainty(self) -> Uncertainty | None:
        stored = self.of_its_band
        if stored is None or not (stored.result and stored.result.passed):
            return None
        return Uncertainty(study=stored.study.id, value_mm=stored.result.value_mm)

    def of_the_recipe(self, kind: StudyKind) -> StoredStudy | None:
        """The last study of the recipe's first characteristic, which is what the budget is for."""
        for stored in reversed(self._finished):
            own = stored.study.job.recipe.id == self._setup.recipe.id
            if own and stored.study.kind is kind and not stored.study.characteristic:
                return stored
        return None

    @property
    def of_the_gauge(self) -> StoredStudy | None:
        """The last R&R study, which covers parts and people, or else the last type 1 study."""
        return self.of_the_recipe(StudyKind.GRR) or self.of_the_recipe(StudyKind.TYPE1)
