"""ISO 12307-1: the rig for checking the outside diameter of wrapped bushes."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import mean, variance
from typing import NamedTuple

from station.standards import iso286
from station.standards._arithmetic import HALF_PI, MICROMETRE, Bands, round_to

# In mm/s, °C and mm. Clause 8.2 gives the speed, the temperatures, the indicator and the widths.
SPEED = Decimal(10)
SLOWEST, FASTEST = Decimal(8), Decimal(12)
COLDEST, WARMEST = Decimal(20), Decimal(25)
TEMPERATURE_DIFFERENCE = Decimal(1)
INDICATOR_RANGE = Decimal("0.5")
BLOCK_MISMATCH = Decimal("0.03")
BLOCK_OVERHANG = Decimal(2)
MANDREL_OVERHANG = Decimal(5)
PREFERRED_ABOVE = 10  # Test A is preferred above this diameter (clause 7).

WEAR = Bands("ISO 12307-1, table 5", {80: Decimal("0.005"), 150: Decimal("0.007")})
LARGEST_TABLED = max(WEAR.rows)
HARDNESS_HRC = (60, 64)
# Above this, the mandrel has a blind bore (figures 5 and 6).
LARGEST_SOLID_MANDREL = 80
# Of the rig's clamping faces (table 4): parallelism over 100 mm, flatness, and Ra in µm.
CLAMP_FACES = (Decimal("0.01"), Decimal("0.005"), Decimal("0.2"))


class ToolTolerances(NamedTuple):
    """How far a block may be over its size and a mandrel under, and t1 to t6 as new and worn."""

    size: Decimal
    form: tuple[Decimal, ...]
    worn_form: tuple[Decimal, ...]


def _making(size: str, new: str, worn: str) -> ToolTolerances:
    form, worn_form = map(Decimal, new.split()), map(Decimal, worn.split())
    return ToolTolerances(Decimal(size), tuple(form), tuple(worn_form))


TOOL_TOLERANCES = Bands(
    "ISO 12307-1, table 5",
    {
        80: _making(
            "0.003", "0.002 0.002 0.003 0.05 0.002 0.03", "0.004 0.004 0.005 0.05 0.004 0.05"
        ),
        150: _making(
            "0.005", "0.003 0.003 0.004 0.05 0.003 0.03", "0.005 0.005 0.006 0.05 0.005 0.05"
        ),
    },
)


def ring_tolerance(nominal: Decimal) -> Decimal:
    """JS3, each way (9.2)."""
    return (iso286.IT3[nominal] / 2).normalize()


def elastic_reduction(nominal: Decimal) -> Decimal:
    """E_red as 8.2 prints it, which differs from v of ISO 3547-2."""
    return Decimal("0.006") if nominal < 12 else Decimal("0.012")


def load_tolerance_percent(load: Decimal) -> Decimal:
    """Table 2. Its last row is read as holding above 50 kN too."""
    for top, percent in ((2000, "1.25"), (5000, "1"), (10000, "0.75")):
        if load <= top:
            return Decimal(percent)
    return Decimal("0.5")


def scale_value(nominal: Decimal, *, dial: bool) -> Decimal:
    """The coarsest step that an indicator may have (table 3)."""
    return Decimal("0.005") if dial and nominal > 80 else MICROMETRE


def correction(nominal: Decimal, block: Decimal, mandrel: Decimal) -> Decimal:
    """C, the reading that the loaded mandrel stands for (8.3)."""
    bore_effect = HALF_PI * (block - nominal)
    # No π/2 here: a solid mandrel meets the halves at two points and does not follow the bore.
    mandrel_effect = block - mandrel
    return round_to(bore_effect - mandrel_effect, MICROMETRE)


class RigLimits(NamedTuple):
    uncertainty: Decimal
    comparability: Decimal


STUDY_BUSHES = 24
# The u of 10.2 is this many standard deviations of a single measurement.
DEVIATIONS_IN_U = 4
RIG_LIMITS: Bands[RigLimits] = Bands(
    "ISO 12307-1, table 6",
    {
        80: RigLimits(Decimal("0.008"), Decimal("0.003")),
        150: RigLimits(Decimal("0.010"), Decimal("0.005")),
    },
)


def deviation(first: Sequence[Decimal], second: Sequence[Decimal]) -> Decimal:
    """σ of the signed differences between two measurements of each bush (10.2)."""
    return variance(_differences(first, second)).sqrt()


def uncertainty(first: Sequence[Decimal], second: Sequence[Decimal]) -> Decimal:
    """u = 4σ/√2 (10.2), under one root so that a value on its limit is exact."""
    return (8 * variance(_differences(first, second))).sqrt()


def comparability(first: Sequence[Decimal], second: Sequence[Decimal]) -> Decimal:
    """The distance between the means of two series (10.3)."""
    return abs(mean(_differences(first, second)))


def uncertainty_passes(value: Decimal, limit: Decimal) -> bool:
    return value < limit


def comparability_passes(value: Decimal, limit: Decimal) -> bool:
    return value <= limit


def _differences(first: Sequence[Decimal], second: Sequence[Decimal]) -> list[Decimal]:
    return [one - other for one, other in zip(first, second, strict=True)]
