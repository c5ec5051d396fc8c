"""ISO 286: standard tolerances, and the limits of holes and shafts up to 400 mm.

Only the letters and sizes are here that two published tables could be held against.
"""

from decimal import Decimal

from station.standards._arithmetic import MICROMETRE, Bands

_SIZES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_FINER_SIZES = (
    *(3, 6, 10, 18, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180),
    *(200, 225, 250, 280, 315, 355, 400),
)


def _row(micrometres: str, table: str = "ISO 286-1, table 1") -> Bands[Decimal]:
    values = [Decimal(each) * MICROMETRE for each in micrometres.split()]
    sizes = _SIZES[: len(values)] if len(values) <= len(_SIZES) else _FINER_SIZES
    return Bands(table, dict(zip(sizes, values, strict=True)))


GRADES = {
    3: _row("2 2.5 2.5 3 4 4 5 6 8 10 12 13 15"),
    4: _row("3 4 4 5 6 7 8 10 12 14 16 18 20"),
    5: _row("4 5 6 8 9 11 13 15 18 20 23 25 27"),
    6: _row("6 8 9 11 13 16 19 22 25 29 32 36 40"),
    7: _row("10 12 15 18 21 25 30 35 40 46 52 57 63"),
    8: _row("14 18 22 27 33 39 46 54 63 72 81 89 97"),
    9: _row("25 30 36 43 52 62 74 87 100 115 130 140 155"),
    10: _row("40 48 58 70 84 100 120 140 160 185 210 230 250"),
    11: _row("60 75 90 110 130 160 190 220 250 290 320 360 400"),
    12: _row("100 120 150 180 210 250 300 350 400 460 520 570 630"),
    13: _row("140 180 220 270 330 390 460 540 630 720 810 890 970"),
}
IT3, IT6 = GRADES[3], GRADES[6]


def _deviations(**letters: str) -> dict[str, Bands[Decimal]]:
    return {letter: _row(row, "ISO 286-1") for letter, row in letters.items()}


# How far a shaft's upper limit lies below the nominal size.
_BELOW = _deviations(
    d="20 30 40 50 65 80 100 120 145 170 190 210",
    e="14 20 25 32 40 50 60 72 85 100 110 125",
    f="6 10 13 16 20 25 30 36 43 50 56 62",
    g="2 4 5 6 7 9 10 12 14 15 17 18",
    h="0 0 0 0 0 0 0 0 0 0 0 0",
)
# How far a shaft's lower limit lies above it.
_ABOVE = _deviations(
    k="0 1 1 1 2 2 2 3 3 4 4 4",
    m="2 4 6 7 8 9 11 13 15 17 20 21",
    n="4 8 10 12 15 17 20 23 27 31 34 37",
    p="6 12 15 18 22 26 32 37 43 50 56 62",
    r="10 15 19 23 28 34 34 41 43 51 54 63 65 68 77 80 84 94 98 108 114",
)
_FINEST, _SMALLEST_WITH_DELTA = 4, 3
# The grades that a class may have. In others, its deviation follows other rules.
_GRADES_OF = {"k": range(4, 8), **dict.fromkeys("KMNPR", range(5, 9))}
LETTERS = (*_BELOW, "js", *_ABOVE)


def deviations(size: Decimal, letter: str, grade: int) -> tuple[Decimal, Decimal] | None:
    """The lower and the upper one of a class such as H7 or g6. None if it is not known here."""
    shaft = letter.lower()
    is_known = grade in _GRADES_OF.get(letter, range(_FINEST, max(GRADES) + 1))
    if shaft not in LETTERS or not is_known or not (letter.islower() or letter.isupper()):
        return None
    if not 0 < size <= _FINER_SIZES[-1]:
        return None
    width = GRADES[grade][size]
    if shaft == "js":
        return -width / 2, width / 2
    if shaft in _BELOW:
        gap = _BELOW[shaft][size]
        return (-gap - width, -gap + 0) if letter.islower() else (gap, gap + width)
    if letter.islower():
        return _ABOVE[shaft][size], _ABOVE[shaft][size] + width
    upper = _upper_of_a_hole(size, letter, grade)
    return upper - width, upper


def _upper_of_a_hole(size: Decimal, letter: str, grade: int) -> Decimal:
    """A fine hole is moved by Δ, so that it fits the next finer h as its shaft would fit H."""
    if (letter, grade) == ("M", 6) and 250 < size <= 315:  # The standard's one exception.
        return -9 * MICROMETRE
    has_delta = size > _SMALLEST_WITH_DELTA and grade <= (8 if letter in "KMN" else 7)
    delta = GRADES[grade][size] - GRADES[grade - 1][size] if has_delta else 0
    return delta - _ABOVE[letter.lower()][size]
