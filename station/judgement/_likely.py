"""Which typed values are so far from the expected that they are more likely a slip."""

from decimal import Decimal

from station.methods import Setup
from station.model import AskValue

# Beyond a limit: by this many tolerances, or where there is only one, by this factor.
_TOLERANCES, _FACTOR = 3, 3
_ANY = Decimal("Infinity")


def likely_answers(setup: Setup, step: AskValue) -> tuple[Decimal, Decimal] | None:
    """A slipped point gives a tenth or ten times the value, which may well lie inside one limit."""
    limit = next((each for each in setup.plan.limits if each.name == step.name), None)
    if limit is None:
        return None
    if limit.lower is not None and limit.upper is not None:
        margin = _TOLERANCES * (limit.upper - limit.lower)
        return limit.lower - margin, limit.upper + margin
    if limit.lower is not None and limit.lower > 0:
        return limit.lower / _FACTOR, limit.lower * _FACTOR**2
    return (-_ANY, limit.upper * _FACTOR) if limit.upper is not None and limit.upper > 0 else None
