"""RD 31.55.01.02-80: bearing shells for marine diesels."""

from decimal import Decimal
from typing import Literal, NamedTuple

from station.standards import iso286
from station.standards._arithmetic import MICROMETRE, PI, TENTH_MICROMETRE, Bands, round_to
from station.standards._section import Material

STEEL_MODULUS = 206_000
LINING_MODULUS = {
    Material.STEEL_COPPER: 76_000,
    Material.STEEL_ALUMINIUM: 69_000,
    Material.STEEL_TIN: 47_000,
}
LEAST_SPECIFIC_LOAD, MOST_SPECIFIC_LOAD = 49, 60
COLDEST, WARMEST, SOAK_HOURS = Decimal(15), Decimal(25), Decimal(2)
# 2.5 m/min, rounded down to what a frame reports.
FASTEST = Decimal("41.66")
SCALE_VALUE = Decimal("0.002")
BACK_CONTACT_PERCENT, JOINT_CONTACT_PERCENT = Decimal(80), Decimal(75)

Bearing = Literal["main", "big-end", "small-end"]


class WallTolerance(NamedTuple):
    plain: Decimal
    coated: Decimal


WALL_TOLERANCE = Bands(
    "RD 31.55.01.02-80, table 1",
    {
        80: WallTolerance(Decimal("0.008"), Decimal("0.012")),
        120: WallTolerance(Decimal("0.010"), Decimal("0.015")),
        180: WallTolerance(Decimal("0.015"), Decimal("0.022")),
        315: WallTolerance(Decimal("0.020"), Decimal("0.030")),
        400: WallTolerance(Decimal("0.025"), Decimal("0.035")),
        500: WallTolerance(Decimal("0.030"), Decimal("0.040")),
    },
    lowest=40,
)

# Degree 8 of ST SEV 636-77, by the length of the joint face (1.13).
PARALLELISM = Bands(
    "ST SEV 636-77",
    {
        length: micrometres * MICROMETRE
        for length, micrometres in zip(
            (10, 16, 25, 40, 63, 100, 160, 250, 400, 630),
            (10, 12, 16, 20, 25, 30, 40, 50, 60, 80),
            strict=True,
        )
    },
)
# 1.3.2 and 1.3.4. For babbitt, the engine's maker states the thickness.
LINING_THICKNESS = {
    Material.STEEL_COPPER: (Decimal("0.8"), Decimal("1.5")),
    Material.STEEL_ALUMINIUM: (Decimal("0.9"), Decimal("1.5")),
}
BABBITT_UNEVENNESS = Decimal("0.2")


class Pits(NamedTuple):
    """What is allowed in lead bronze; `apart` and `area_percent` hold for babbitt too."""

    per_dm2: int
    across: Decimal
    deep: Decimal
    apart: int
    area_percent: Decimal


PITS_WITHIN_120 = Pits(1, Decimal("2.5"), Decimal("0.4"), 50, Decimal("0.3"))
PITS_BEYOND_120 = Pits(2, Decimal(3), Decimal("0.8"), 30, Decimal("0.5"))

# Shares of the journal's diameter (1.22). It gives none for an aluminium small end.
_OIL_CLEARANCE: dict[tuple[Bearing, Material], tuple[str, str]] = {
    ("small-end", Material.STEEL_TIN): ("0.0007", "0.0009"),
    ("big-end", Material.STEEL_TIN): ("0.0007", "0.0009"),
    ("small-end", Material.STEEL_COPPER): ("0.0009", "0.0011"),
    ("big-end", Material.STEEL_COPPER): ("0.0009", "0.0011"),
    ("main", Material.STEEL_TIN): ("0.0009", "0.0011"),
    ("main", Material.STEEL_COPPER): ("0.0011", "0.0013"),
    ("big-end", Material.STEEL_ALUMINIUM): ("0.00075", "0.0015"),
    ("main", Material.STEEL_ALUMINIUM): ("0.00075", "0.0015"),
}


def fixture_bore(nominal: Decimal) -> tuple[Decimal, Decimal]:
    """H6 (2.8)."""
    return nominal, nominal + iso286.IT6[nominal]


def is_thin_walled(diameter: Decimal, wall: Decimal) -> bool:
    """The note to 1.14."""
    return wall * 20 <= diameter


def reduced_thickness(material: Material, steel: Decimal, lining: Decimal) -> Decimal:
    """t (annex, formula 4)."""
    return steel + lining * LINING_MODULUS[material] / STEEL_MODULUS


def load(specific: Decimal, width: Decimal, thickness: Decimal) -> Decimal:
    """P, to the newton (annex, formula 3)."""
    return round_to(specific * width * thickness, 1)


def least_crush(force: Decimal, diameter: Decimal, width: Decimal, thickness: Decimal) -> Decimal:
    """i_min (annex, formula 5)."""
    shortening = PI * force * (diameter - thickness) / (2 * STEEL_MODULUS * thickness * width)
    return round_to(Decimal("0.7") * shortening, TENTH_MICROMETRE)


def most_crush(least: Decimal, diameter: Decimal) -> Decimal:
    """i_max (annex, formula 6)."""
    return round_to(least + Decimal("0.0015") + Decimal("0.00015") * diameter, TENTH_MICROMETRE)


def free_diameter(diameter: Decimal, thickness: Decimal) -> tuple[Decimal, Decimal]:
    """The least and the most (1.21)."""
    spread = Decimal("0.000104") * diameter / thickness * diameter
    return round_to(diameter + spread, MICROMETRE), round_to(diameter + 2 * spread, MICROMETRE)


def oil_clearance_shares(bearing: Bearing, material: Material) -> tuple[Decimal, Decimal] | None:
    shares = _OIL_CLEARANCE.get((bearing, material))
    return (Decimal(shares[0]), Decimal(shares[1])) if shares else None
