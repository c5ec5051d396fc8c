"""The studies of a bench that speak for a recipe today."""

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
        own = (
            s for s in reversed(self._finished) if s.study.job.recipe.id == self._setup.recipe.id
        )
        # The budget is that of the first characteristic.
        return next((x for x in own if x.study.kind is kind and not x.study.characteristic), None)

    @property
    def of_the_gauge(self) -> StoredStudy | None:
        """An R&R study says more, since it is of parts and of people."""
        return self.of_the_recipe(StudyKind.GRR) or self.of_the_recipe(StudyKind.TYPE1)
