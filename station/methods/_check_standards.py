"""Which pieces will do as a check standard, and what one is worth under another recipe."""

from decimal import Decimal

from station.methods._response import Checked
from station.methods._setup import Setup
from station.model import CheckStandard, InputError, Term, reads_of, say, trimmed

# Nearer to the master than this many steps of the gauge, a piece is no second reference at all.
_LEAST_STEPS = 5
# A piece that is kept back should read at least this share of the way to the farther limit, so
# that a wrong scale shows on it nearly as much as it would on a part.
_GOOD_SHARE = Decimal("0.45")
# A bush may stand in under a lighter load, down to this share of its own. A heavier one could
# set it for good, and under a much lighter one it would not follow the block's bore.
_LIGHTEST_LOAD = Decimal("0.5")


def least_offset_mm(setup: Setup) -> Decimal:
    assert setup.checked
    step_mm = reads_of(setup.checked.step)[0].step_mm
    return _LEAST_STEPS * min(step_mm, setup.checked.allowed_uncertainty_mm / 2)


def good_offset_mm(setup: Setup) -> Decimal:
    """How far from the master a part must read to make a good check standard."""
    assert setup.checked
    farthest = max(map(abs, setup.checked.limit_offsets), default=Decimal(0))
    return max(least_offset_mm(setup), _GOOD_SHARE * farthest)


def require_usable(standard: CheckStandard, setup: Setup) -> None:
    """`setup` is of the standard's own recipe and tooling."""
    setup.require_fit()
    checked = setup.checked
    if checked is None:
        problem = say("no_master", "This recipe reads no gauge against a master.")
        raise InputError(problem.at("recipe"))
    if standard.value_mm is None:
        return
    offset = abs(checked.offset_of(standard.value_mm))
    if not least_offset_mm(setup) <= offset <= reads_of(checked.step)[0].range_mm:
        problem = say(
            "unfit_standard",
            "Give its value of {what}, well away from the {master}'s {on_master} mm and within "
            "the gauge's range.",
            what=Term(checked.limit.label),
            master=Term(setup.plan.master),
            on_master=trimmed(checked.on_master_mm),
        )
        raise InputError(problem.at("value_mm"))


def value_shift_mm(own: Setup, other: Setup) -> Decimal | None:
    """How much higher a piece's value is under the `other` recipe, on the same tooling.

    None where physics does not allow one piece to serve both.
    """
    ours, theirs = own.checked, other.checked
    if not (ours and theirs) or (ours.gain, _gauges(ours)) != (theirs.gain, _gauges(theirs)):
        return None
    shift = theirs.on_master_mm - ours.on_master_mm
    own_load, other_load = (_load_n(setup) for setup in (own, other))
    if own_load == other_load:
        return shift
    deflection = own.plan.extra_deflection_mm
    if not (deflection and _LIGHTEST_LOAD * own_load <= other_load < own_load):
        return None
    return shift + round(deflection * (1 - other_load / own_load), 4)


def _gauges(checked: Checked) -> list[str]:
    return [read.indicator for read in reads_of(checked.step)]


def _load_n(setup: Setup) -> Decimal:
    return next((load.force_n for load in setup.plan.part.loads), Decimal(0))
