"""ISO 3548: thin-walled half bearings."""

import math
from decimal import Decimal
from typing import NamedTuple

from station.standards import iso286
from station.standards._arithmetic import MICROMETRE, Bands, round_to

LOAD_PER_MM2, LOAD_STEP, LARGEST_LOAD = 100, 500, Decimal(100_000)  # For the checking load (6.1).
AXIAL_LOAD_PER_MM2 = 1
UNMACHINED_ALLOWANCE = Decimal("0.01")


class Tolerances(NamedTuple):
    """`plated_wall` is None where it is by agreement."""

    wall: Decimal
    plated_wall: Decimal | None
    width: Decimal
    crush: Decimal


class FlangedWidth(NamedTuple):
    one_piece: Decimal
    assembled: Decimal


def _row(wall: str, plated: str | None, width: str, crush: str) -> Tolerances:
    plated_wall = Decimal(plated) if plated else None
    return Tolerances(Decimal(wall), plated_wall, Decimal(width), Decimal(crush))


TOLERANCES = Bands(
    "ISO 3548, table 1",
    {
        50: _row("0.008", None, "0.3", "0.03"),
        80: _row("0.008", "0.012", "0.3", "0.035"),
        120: _row("0.010", "0.015", "0.3", "0.04"),
        160: _row("0.015", "0.022", "0.4", "0.045"),
        200: _row("0.015", "0.022", "0.4", "0.05"),
        250: _row("0.020", "0.030", "0.4", "0.055"),
        315: _row("0.020", "0.030", "0.5", "0.06"),
        400: _row("0.025", "0.035", "0.5", "0.07"),
        500: _row("0.030", "0.040", "0.5", "0.07"),
    },
)
FLANGED_WIDTH = Bands(
    "ISO 3548, table 1 (B2)",
    {
        80: FlangedWidth(Decimal("0.05"), Decimal("0.12")),
        120: FlangedWidth(Decimal("0.07"), Decimal("0.12")),
        160: FlangedWidth(Decimal("0.07"), Decimal("0.2")),
        250: FlangedWidth(Decimal("0.12"), Decimal("0.2")),
    },
)
FLANGE_THICKNESS = Decimal("0.05")
FLANGE_DISTANCE = Bands("ISO 3548, table 1 (B3)", {80: Decimal("0.05"), 250: Decimal("0.07")})
FLANGE_DIAMETER = Bands("ISO 3548, table 1 (Dfl)", {120: Decimal(1), 250: Decimal("1.5")})
# Ra in µm, of the back and of the sliding surface.
ROUGHNESS = Bands(
    "ISO 3548, table 1 (Ra)",
    {
        120: (Decimal("0.8"), Decimal("0.8")),
        250: (Decimal("1.2"), Decimal("0.8")),
        500: (Decimal("1.6"), Decimal("1.2")),
    },
)


def largest_housing(nominal: Decimal) -> Decimal:
    """H6 (4.1). The checking block normally has this diameter, d_ch (6.1)."""
    return nominal + iso286.IT6[nominal]


def checking_load(area: Decimal) -> Decimal:
    """F on each loaded joint face (6.1)."""
    return min(max(round_to(LOAD_PER_MM2 * area, LOAD_STEP), Decimal(LOAD_STEP)), LARGEST_LOAD)


def crush_tolerance(housing: Decimal, *, plated_unmachined: bool) -> Decimal:
    """Table 1, with its note on joint faces that are not machined after plating."""
    return TOLERANCES[housing].crush + (UNMACHINED_ALLOWANCE if plated_unmachined else 0)


def wall_reduction(reduction: Decimal, angle: Decimal, stated_at: Decimal) -> Decimal:
    """How much thinner than at the crown an eccentric wall is, in degrees from the joint (4.2)."""
    share = (1 - math.sin(math.radians(angle))) / (1 - math.sin(math.radians(stated_at)))
    # Twelve digits, so that no platform's last bit of a sine can move a limit.
    return round_to(reduction * Decimal(f"{share:.12f}"), MICROMETRE)
