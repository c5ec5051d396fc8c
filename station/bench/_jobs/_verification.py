"""Whether the rig's studies and the uncertainty budget allow production."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from station.judgement import NO_UNCERTAINTY, bars_to_proof, budget_of
from station.methods import Setup
from station.model import Message, Temperatures, Uncertainty, now, say
from station.studies import InForce

_AT_BEST = Temperatures(block_c=Decimal(20), part_c=Decimal(20))


class Verification:
    def __init__(self, studies: InForce, setup: Setup, scatter: Uncertainty | None) -> None:
        self._studies, self._setup, self._scatter = studies, setup, scatter

    def blockers(self) -> Iterator[Message]:
        # A rig that failed on one size is not trusted with any, until that size passes again.
        for stored in self._studies.of_the_rig.values() if self._setup.plan.part.loads else ():
            if stored.result and not stored.result.passed:
                yield say(
                    "rig_failed",
                    "The rig failed the study {study}. Have it repaired, then repeat the study.",
                    study=stored.study.job.lot,
                )
        if self._is_overdue():
            yield say("rig_overdue", "The rig is due for its uncertainty study. Ask QA.")
        elif self._setup.recipe.guard_band and self._studies.uncertainty is None:
            yield NO_UNCERTAINTY
        if self._setup.recipe.wants_proof:
            studies = self._studies.uncertainty, self._scatter
            if budget := budget_of(self._setup, studies, _AT_BEST, Decimal(0)):
                yield from bars_to_proof(self._setup, budget)

    def _is_overdue(self) -> bool:
        days, stored = self._setup.rules.verification_days, self._studies.of_its_band
        if days is None or self._setup.plan.rig_limits is None:
            return False
        return not (stored and stored.closed_at and now() - stored.closed_at <= timedelta(days))
