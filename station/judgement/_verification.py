"""The verdict on a reading of the check standard."""

from decimal import Decimal

from station.judgement._assessment import NOT_TAKEN, Assessment, invalid
from station.judgement._inspection import Inspection
from station.judgement._limits import BenchLimits
from station.judgement._stiffness import is_softer
from station.methods import Checked, Setup, least_offset_mm
from station.model import (
    Bias,
    Characteristic,
    Cycle,
    Figure,
    Flag,
    Message,
    Outcome,
    Term,
    Verdict,
    reads_of,
    say,
    term,
    trimmed,
)

# Where a part lies near a limit, the mean of so many readings gives the zero's error.
READINGS_FOR_A_MEAN = 3


def judge_verification(setup: Setup, cycle: Cycle, seen: Inspection) -> Assessment:
    checked = setup.checked
    assert checked, "only a set-up with a master has a verification"
    reads = reads_of(checked.step)
    if any(read.name not in seen.taken for read in reads):
        return invalid(NOT_TAKEN)
    offsets = {read.indicator: seen.taken[read.name] for read in reads}
    value = setup.response.values_at(offsets)[checked.limit.name]
    found = Characteristic(name=checked.limit.name, label=checked.limit.label, value=value)
    reference = cycle.reference_mm
    if reference is None:
        return _towards_its_value(setup, cycle, seen, found)
    limits = seen.limits_of(reads[0].indicator)
    control = limits.control_mm * abs(checked.gain)
    bounds = {"lower": trimmed(reference - control), "upper": trimmed(reference + control)}
    found = found.model_copy(update=bounds)
    earlier = cycle.precedent
    readings = earlier.readings + 1
    total = (value - reference) / checked.gain + earlier.readings * earlier.deviation_mm
    verdict = Verdict(
        outcome=Outcome.PASS if found.conforms else Outcome.FAIL,
        reasons=() if found.conforms else (_out(value - reference, control),),
        characteristics=(found,),
        ram=seen.ram_reading,
        bias=_bias(checked, reference, trimmed(total / readings), readings, limits),
    )
    known = Figure("reference_mm", term("Value of the check standard"), reference)
    return Assessment(verdict, figures=(*seen.figures, known))


def _towards_its_value(
    setup: Setup, cycle: Cycle, seen: Inspection, found: Characteristic
) -> Assessment:
    """A reading that helps to establish the value. It must show two different pieces."""
    assert setup.checked
    master = Term(setup.plan.master)
    if abs(setup.checked.offset_of(found.value)) < least_offset_mm(setup):
        alike = say(
            "standard_like_master",
            "This reads too much like the {master}. Put in the check standard.",
            master=master,
        )
        return invalid(alike)
    if cycle.zero and is_softer(seen.deflection_mm, cycle.zero.yield_mm, setup.plan) is False:
        soft = say(
            "zero_soft.establishing",
            "A part deflects more than the {master}, and this did not. Was the zero set on a "
            "part? Set it again.",
            master=master,
        )
        return invalid(soft)
    verdict = Verdict(
        outcome=Outcome.PASS,
        flags=(Flag.ESTABLISHING,),
        characteristics=(found,),
        ram=seen.ram_reading,
    )
    return Assessment(verdict, figures=tuple(seen.figures))


def _bias(
    checked: Checked,
    reference_mm: Decimal,
    deviation_mm: Decimal,
    readings: int,
    limits: BenchLimits,
) -> Bias:
    """The deviation is the zero's, which all parts share. A large one may be the scale's too."""
    # One reading may hide an error in its own scatter, so less of a deviation is let pass.
    if not limits.is_an_error(deviation_mm, sigmas=1 if readings < READINGS_FOR_A_MEAN else 2):
        return Bias()
    distance, ends = checked.offset_of(reference_mm), checked.limit_offsets
    if abs(deviation_mm) <= limits.control_mm / 2 or not (distance and ends):
        return Bias.spanning(deviation_mm)
    # The readings give the error only to within the bench's scatter.
    at_most = deviation_mm + limits.noise_mm.copy_sign(deviation_mm)
    at_lower, at_upper = (trimmed(at_most * end / distance) for end in (ends[0], ends[-1]))
    # Reading too high lets a part pass at the lower limit, and too low at the upper.
    return Bias.spanning(at_most, max(at_lower, Decimal(0)), min(at_upper, Decimal(0)))


def _out(deviation: Decimal, limit: Decimal) -> Message:
    return say(
        "standard_out",
        "The check standard reads {deviation} mm from its value; the limit is {limit} mm.",
        deviation=trimmed(deviation),
        limit=trimmed(limit),
    )
