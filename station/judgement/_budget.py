"""The uncertainty of a value, and the decision rule of ISO 14253-1."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, Decimal

from station import statistics
from station.judgement._inputs import Inputs, deviation, greatest
from station.methods import Setup
from station.model import (
    Budget,
    Certainty,
    Characteristic,
    Contribution,
    Limit,
    Message,
    Temperatures,
    Term,
    Uncertainty,
    say,
    trimmed,
)
from station.standards import TENTH_MICROMETRE, iso12307, round_to

PROOF = Decimal("0.95")
INCOMPLETE = say(
    "budget_incomplete",
    "This recipe decides by ISO 14253-1, and its uncertainty budget lacks inputs. "
    "Ask QA, who will find them named under Studies.",
)
_REPEATABILITY = say("input", "Repeatability")


def budget_of(
    setup: Setup,
    studies: tuple[Uncertainty | None, Uncertainty | None],
    temperatures: Temperatures | None = None,
    off_load_percent: Decimal | None = None,
    steps_mm: dict[str, Decimal] | None = None,
    drift_mm: Decimal | None = None,
) -> Budget | None:
    """`studies` are the rig's and the gauge study, as a cycle cites them."""
    if setup.influences is None:
        return None
    inputs = Inputs(setup, setup.influences)
    lines = (
        *inputs.of_the_system(),
        *inputs.of_the_process(temperatures, off_load_percent, drift_mm),
        *greatest(inputs.resolution(steps_mm or {}), *_scatters(*studies)),
    )
    if setup.recipe.uncertainty.form_mm is not None:
        return Budget((*lines, inputs.form()))
    return Budget(lines)


def of_the_rig(key: str, label: Message, study: Uncertainty) -> Contribution:
    source = say("source", "The rig's study: a quarter of its u")
    return deviation(key, label, source, study.value_mm / iso12307.DEVIATIONS_IN_U)


def _scatters(rig: Uncertainty | None, gauge: Uncertainty | None) -> Iterator[Contribution]:
    if rig:
        yield of_the_rig("repeatability", _REPEATABILITY, rig)
    if gauge:
        source = say("source", "The recipe's last gauge study")
        yield deviation("repeatability", _REPEATABILITY, source, gauge.value_mm)
    if not (rig or gauge):
        yield deviation("repeatability", _REPEATABILITY, say("source", "Run a study."), None)


def certainty_of(found: Characteristic, budget: Budget) -> Certainty:
    lower = None if found.lower is None else float(found.lower)
    upper = None if found.upper is None else float(found.upper)
    chance = statistics.conformance(float(found.value), float(budget.standard_mm), lower, upper)
    return Certainty(
        expanded_mm=budget.expanded_mm,
        chance=Decimal(f"{chance:.9f}").quantize(Decimal("0.0001"), ROUND_FLOOR),
        complete=not budget.unknown,
    )


def not_proven(found: Characteristic, certainty: Certainty) -> Iterator[Message]:
    if certainty.chance < PROOF:
        yield say(
            "not_proven",
            "{what} is {value}: inside its limits, but with U = {u} only {percent} % sure to be "
            "so. ISO 14253-1 asks for 95 %.",
            what=Term(found.label),
            value=found.value,
            u=certainty.expanded_mm,
            percent=trimmed(100 * certainty.chance),
        )


def acceptance_limits(limit: Limit, budget: Budget) -> Limit | None:
    """The values that ISO 14253-1 accepts, if there are any."""
    lower, upper = limit.lower, limit.upper
    tolerance = None if lower is None or upper is None else float(upper - lower)
    band = statistics.guard_band(float(budget.standard_mm), tolerance, float(PROOF))
    if band is None:
        return None
    inward = round_to(Decimal(band), TENTH_MICROMETRE)
    lower = None if lower is None else lower + inward
    upper = None if upper is None else upper - inward
    return limit.model_copy(update={"lower": lower, "upper": upper})


def bars_to_proof(setup: Setup, budget: Budget) -> Iterator[Message]:
    """Why a recipe that decides by ISO 14253-1 can accept nothing."""
    if budget.unknown:
        yield INCOMPLETE
    elif acceptance_limits(setup.plan.limits[0], budget) is None:
        yield say(
            "too_uncertain",
            "With U = {u} mm, ISO 14253-1 can accept no part in this tolerance. Ask QA.",
            u=budget.expanded_mm,
        )
