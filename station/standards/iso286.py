"""ISO 286-1: the standard tolerance grades that the bearing standards call for."""

from decimal import Decimal

from station.standards._arithmetic import MICROMETRE, Bands

_SIZES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)


def _grade(micrometres: str) -> Bands[Decimal]:
    widths = (Decimal(width) * MICROMETRE for width in micrometres.split())
    return Bands("ISO 286-1, table 1", dict(zip(_SIZES, widths, strict=True)))


IT3 = _grade("2 2.5 2.5 3 4 4 5 6 8 10 12 13 15")
IT6 = _grade("6 8 9 11 13 16 19 22 25 29 32 36 40")
