"""Whether the rig's studies allow production, and which u is in force."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from station.judgement import NO_UNCERTAINTY
from station.methods import Setup
from station.model import Message, StudyKind, Uncertainty, now, say
from station.store import StoredStudy


class Verification:
    def __init__(self, studies: Sequence[StoredStudy], setup: Setup) -> None:
        self._setup = setup
        ended = sorted((s for s in studies if s.result), key=lambda stored: stored.closed_number)
        self._latest = {(stored.study.kind, stored.study.band): stored for stored in ended}
        limits = setup.plan.rig_limits
        self._in_force = self._latest.get((StudyKind.UNCERTAINTY, limits.band)) if limits else None

    @property
    def uncertainty(self) -> Uncertainty | None:
        stored = self._in_force
        if stored is None or not (stored.result and stored.result.passed):
            return None
        return Uncertainty(study=stored.study.id, value_mm=stored.result.value_mm)

    def blockers(self) -> Iterator[Message]:
        # A rig that failed on one size is not trusted with any, until that size passes again.
        for stored in self._latest.values() if self._setup.plan.part.loads else ():
            if stored.result and not stored.result.passed:
                yield say(
                    "rig_failed",
                    "The rig failed the study {study}. Have it mended, then repeat the study.",
                    study=stored.study.job.lot,
                )
        if self._is_overdue():
            yield say("rig_overdue", "The rig is due for its uncertainty study. Ask QA.")
        elif self._setup.recipe.guard_band and self.uncertainty is None:
            yield NO_UNCERTAINTY

    def _is_overdue(self) -> bool:
        days, stored = self._setup.rules.verification_days, self._in_force
        if days is None or self._setup.plan.rig_limits is None:
            return False
        return not (stored and stored.closed_at and now() - stored.closed_at <= timedelta(days))
