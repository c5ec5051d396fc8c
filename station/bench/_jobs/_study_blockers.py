"""Whether the rig's studies and the uncertainty budget allow production."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from station.judgement import NO_UNCERTAINTY, bars_to_proof, budget_of
from station.methods import Setup
from station.model import Message, Temperatures, Uncertainty, now, say
from station.studies import InForce

_AT_BEST = Temperatures(block_c=Decimal(20), part_c=Decimal(20))


def study_blockers(
    studies: InForce, setup: Setup, scatter: Uncertainty | None
) -> Iterator[Message]:
    if setup.plan.part.loads:
        # A rig that failed on one size is not trusted with any, until that size passes again.
        for stored in studies.of_the_rig.values():
            if stored.result and not stored.result.passed:
                yield say(
                    "rig_failed",
                    "The rig failed the study {study}. Have it repaired, then repeat the study.",
                    study=stored.study.job.lot,
                )
    if _is_overdue(studies, setup):
        yield say("rig_overdue", "The rig is due for its uncertainty study. Ask QA.")
    elif setup.recipe.guard_band and studies.uncertainty is None:
        yield NO_UNCERTAINTY
    if setup.recipe.wants_proof:
        budget = budget_of(setup, (studies.uncertainty, scatter), _AT_BEST, Decimal(0))
        if budget:
            yield from bars_to_proof(setup, budget)


def _is_overdue(studies: InForce, setup: Setup) -> bool:
    days, stored = setup.rules.verification_days, studies.of_its_band
    if days is None or setup.plan.rig_limits is None:
        return False
    return not (stored and stored.closed_at and now() - stored.closed_at <= timedelta(days))
