"""A scheme of selective assembly (ISO 13778), which proves its clearance when it is loaded."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise, product
from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station.model._message import Frozen, InputError, Message, say
from station.model._values import Line, Name, Number, Numbered, Positive
from station.standards import MICROMETRE, iso13778, round_to

_MOST_GRADES = 30
_LONGEST_GRADE = 4
_LOWER = "_lower"
Half = Literal["upper", "lower"]


class Colour(StrEnum):
    RED = "red"
    ORANGE = "orange"
    YELLOW = "yellow"
    GREEN = "green"
    BLUE = "blue"
    VIOLET = "violet"
    BROWN = "brown"
    BLACK = "black"
    WHITE = "white"
    PINK = "pink"
    PURPLE = "purple"
    GREY = "grey"
    LIGHT_BLUE = "light-blue"
    LIGHT_GREEN = "light-green"
    UNMARKED = "none"

    @classmethod
    def _missing_(cls, value: object) -> "Colour | None":
        spelt = str(value).strip().lower().replace(" ", "-").replace("gray", "grey")
        return next((each for each in cls if each.value == spelt), None)


def _mark(text: str) -> str:
    if not text.isalnum() or len(text) > _LONGEST_GRADE:
        problem = say(
            "bad_grade",
            "Name a grade with at most {limit} letters or digits.",
            limit=_LONGEST_GRADE,
        )
        raise InputError(problem)
    return text


_Mark = Annotated[Numbered, AfterValidator(_mark)]
# In a form, a pair is typed as A+B.
_Pair = Annotated[
    tuple[_Mark, _Mark], BeforeValidator(lambda x: x.split("+") if isinstance(x, str) else x)
]
_Pairs = Annotated[tuple[_Pair, ...], Field(min_length=1, max_length=_MOST_GRADES)]


class Span(Frozen):
    """Two limits, both of which belong to it."""

    min_mm: Number
    max_mm: Number

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_mm > self.max_mm:
            raise InputError(
                say(
                    "swapped_limits",
                    "min_mm is {least}, above max_mm of {most}. Swap them.",
                    least=self.min_mm,
                    most=self.max_mm,
                )
            )
        return self

    @property
    def range(self) -> iso13778.Range:
        return iso13778.Range(self.min_mm, self.max_mm)

    def holds(self, *sizes: Decimal) -> bool:
        return all(self.min_mm <= size <= self.max_mm for size in sizes)


class SizeGrade(Span):
    """A grade of housings or journals; where they are not sorted, the only one has no name."""

    min_mm: Positive
    grade: _Mark | None = None

    @property
    def label(self) -> str:
        return self.grade or f"{self.min_mm}–{self.max_mm}"


class ShellGrade(Span):
    """A grade of wall thickness at the crown, and the colour that marks it (5.2)."""

    min_mm: Positive
    grade: _Mark
    colour: Colour = Colour.UNMARKED


class SchemeCell(Frozen):
    """The pairs for a grade of housing and of journal; one that is left out means any."""

    housing: _Mark | None = None
    journal: _Mark | None = None
    pairs: _Pairs

    def serves(self, housing: SizeGrade, journal: SizeGrade) -> bool:
        return self.housing in (None, housing.grade) and self.journal in (None, journal.grade)


class SchemeBand(Span):
    """The pairs for a range of housing less journal."""

    pairs: _Pairs


class SchemeMatrix(Frozen):
    """The fine matrix (6.7): sizes go by whole steps, and only their difference matters."""

    step_mm: Annotated[Positive, Field(ge=Decimal("0.0001"))]
    bands: Annotated[tuple[SchemeBand, ...], Field(min_length=1, max_length=100)]

    def stepped(self, size: Decimal) -> Decimal:
        return round_to(size, self.step_mm)

    def band_for(self, room: Decimal) -> SchemeBand:
        bands = [band for band in self.bands if band.holds(room)]
        if len(bands) != 1:
            raise InputError(
                say(
                    "uncovered_cell",
                    "Housing less journal of {room} mm is in {count} bands. Put it in exactly one.",
                    room=room,
                    count=len(bands),
                ).at("matrix.bands")
            )
        return bands[0]


_Grade = TypeVar("_Grade", SizeGrade, ShellGrade)
_Sizes = Annotated[tuple[SizeGrade, ...], Field(min_length=1, max_length=_MOST_GRADES)]


class Scheme(Frozen):
    id: Name
    title: Line | None = None
    clearance: Span
    housing_swell: Span | None = None
    thermal_expansion: Span | None = None
    housings: _Sizes
    journals: _Sizes
    shells: Annotated[tuple[ShellGrade, ...], Field(min_length=1, max_length=_MOST_GRADES)]
    # Where the lower shell has a series of its own; `shells` is then the upper one's.
    lower_shells: Annotated[tuple[ShellGrade, ...], Field(max_length=_MOST_GRADES)] = ()
    cells: Annotated[tuple[SchemeCell, ...], Field(max_length=_MOST_GRADES**2)] = ()
    matrix: SchemeMatrix | None = None

    def series(self, half: Half) -> tuple[ShellGrade, ...]:
        return self.lower_shells if half == "lower" and self.lower_shells else self.shells

    def grades_for(self, wall: Decimal, half: Half = "upper") -> tuple[ShellGrade, ...]:
        """Every grade that a wall fits, the best centred first."""
        fitting = _holding(wall, self.series(half))
        return tuple(sorted(fitting, key=lambda shell: abs(sum(shell.range) - 2 * wall)))

    @property
    def stocked(self) -> dict[str, ShellGrade]:
        """The grades by their names in a stock, where the lower series has a suffix."""
        lower = {shell.grade + _LOWER: shell for shell in self.lower_shells}
        return {shell.grade: shell for shell in self.shells} | lower

    def in_stock(self, pair: tuple[str, str]) -> tuple[str, str]:
        return pair[0], pair[1] + (_LOWER if self.lower_shells else "")

    def shell(self, grade: str) -> ShellGrade:
        """The grade that has this name in a stock."""
        _check_known(grade, list(self.stocked))
        return self.stocked[grade]

    def pairs_for(self, housing: Decimal, journal: Decimal) -> tuple[tuple[str, str], ...]:
        """The scheme's pairs for two measured diameters, the preferred one first."""
        grades = (
            _graded(housing, self.housings, "housing"),
            _graded(journal, self.journals, "journal"),
        )
        matrix = self.matrix
        if matrix:
            return matrix.band_for(matrix.stepped(housing) - matrix.stepped(journal)).pairs
        return self.cell_for(*grades).pairs

    def cell_for(self, housing: SizeGrade, journal: SizeGrade) -> SchemeCell:
        cells = [cell for cell in self.cells if cell.serves(housing, journal)]
        if len(cells) != 1:
            raise InputError(
                say(
                    "uncovered_cell",
                    "Housing {housing} with journal {journal} is in {count} cells. "
                    "Put it in exactly one.",
                    housing=housing.label,
                    journal=journal.label,
                    count=len(cells),
                ).at("cells")
            )
        return cells[0]

    def clearance_with(self, pair: tuple[str, str], room: iso13778.Range) -> iso13778.Range:
        """The clearance that a pair of shells gives. `room` is housing less journal."""
        growths = (each.range for each in (self.housing_swell, self.thermal_expansion) if each)
        upper, lower = (self.shell(grade).range for grade in self.in_stock(pair))
        return iso13778.clearance(room, upper, lower, *growths)

    def worst_case(self) -> iso13778.Range:
        """The least and the most clearance over every cell and pair."""
        return _extent(self.clearance_with(pair, room) for pair, room in self._choices())

    def _choices(self) -> Iterator[tuple[tuple[str, str], iso13778.Range]]:
        if self.matrix:
            for band, room in self._bands_in_use(self.matrix):
                yield from ((pair, room) for pair in band.pairs)
            return
        for housing, journal in product(self.housings, self.journals):
            room = iso13778.difference(housing.range, journal.range)
            yield from ((pair, room) for pair in self.cell_for(housing, journal).pairs)

    def _bands_in_use(self, matrix: SchemeMatrix) -> Iterator[tuple[SchemeBand, iso13778.Range]]:
        """Walks the bands from the least difference to the most, so that none can be missing."""
        housing = _stepped_extent(self.housings, matrix)
        journal = _stepped_extent(self.journals, matrix)
        room, most = iso13778.difference(housing, journal)
        while room <= most:
            band = matrix.band_for(room)
            last = room + (min(band.max_mm, most) - room) // matrix.step_mm * matrix.step_mm
            yield band, iso13778.Range(room, last)
            room = last + matrix.step_mm

    @model_validator(mode="after")
    def _sound(self) -> Self:
        for key in ("housings", "journals", "shells", "lower_shells"):
            problem = next(_faults_of(getattr(self, key)), None)
            if problem:
                raise InputError(problem.at(key))
        _check_colours(self.shells, "shells")
        _check_colours(self.lower_shells, "lower_shells")
        self._check_table()
        self._check_clearance()
        return self

    def _check_table(self) -> None:
        if bool(self.cells) == bool(self.matrix):
            raise InputError(say("cells_or_matrix", "Give either cells or a matrix."))
        for cell in self.cells:
            _check_known(cell.housing, _names(self.housings))
            _check_known(cell.journal, _names(self.journals))
        if self.matrix:
            for band in self.matrix.bands:
                self.matrix.band_for(band.min_mm)  # overlapping bands share one's lower limit
        entries = self.matrix.bands if self.matrix else self.cells
        for entry in entries:
            for upper, lower in entry.pairs:
                _check_known(upper, _names(self.series("upper")))
                _check_known(lower, _names(self.series("lower")))

    def _check_clearance(self) -> None:
        for pair, room in self._choices():
            found = self.clearance_with(pair, room)
            if not self.clearance.holds(found.least, found.most):
                raise InputError(
                    say(
                        "clearance_exceeded",
                        "The pair {pair} can give a clearance of {least} to {most} mm; the scheme "
                        "allows {lower} to {upper} mm. Change the pair, the grades or the range.",
                        pair="+".join(pair),
                        least=found.least,
                        most=found.most,
                        lower=self.clearance.min_mm,
                        upper=self.clearance.max_mm,
                    ).at("clearance")
                )


def _extent(ranges: Iterable[iso13778.Range]) -> iso13778.Range:
    lows, highs = zip(*ranges, strict=True)
    return iso13778.Range(min(lows), max(highs))


def _stepped_extent(grades: Sequence[SizeGrade], matrix: SchemeMatrix) -> iso13778.Range:
    least, most = _extent(grade.range for grade in grades)
    return iso13778.Range(matrix.stepped(least), matrix.stepped(most))


def _holding(size: Decimal, grades: Sequence[_Grade]) -> list[_Grade]:
    """The grades of a size. One that falls between two grades is rounded to a micrometre."""
    least, most = _extent(grade.range for grade in grades)
    exact = [grade for grade in grades if grade.holds(size)]
    if exact or not least <= size <= most:
        return exact
    return [grade for grade in grades if grade.holds(round_to(size, MICROMETRE))]


def _graded(size: Decimal, grades: Sequence[SizeGrade], key: str) -> SizeGrade:
    """The grade of a size; on a boundary, the lower."""
    fitting = _holding(size, grades)
    if fitting:
        return min(fitting, key=lambda grade: grade.range)
    least, most = _extent(grade.range for grade in grades)
    raise InputError(
        say(
            "outside_scheme",
            "{size} mm is outside the scheme, which covers {least} to {most} mm. "
            "Measure again, or choose another scheme.",
            size=size,
            least=least,
            most=most,
        ).at(key)
    )


def _faults_of(grades: Sequence[SizeGrade | ShellGrade]) -> Iterator[Message]:
    names = [each.grade for each in grades]
    if len(names) > 1 and None in names:
        yield say("unnamed_grade", "Where there are several grades, give each a name.")
    for name in names:
        if names.count(name) > 1:
            yield say("duplicate_grade", "Grade {grade} is given twice. Rename one.", grade=name)
    rising = sorted(grades, key=lambda each: each.range)
    for count, (_, above) in enumerate(pairwise(rising), 1):
        below = max(rising[:count], key=lambda each: each.max_mm)
        is_next = above.min_mm - below.max_mm == MICROMETRE and not above.min_mm % MICROMETRE
        if below.max_mm < above.min_mm and not is_next:
            yield say(
                "gap_between_grades",
                "Sizes from {least} to {most} mm fall between grades {below} and {above}. "
                "Close the gap.",
                least=below.max_mm,
                most=above.min_mm,
                below=below.grade,
                above=above.grade,
            )


def _check_colours(series: Sequence[ShellGrade], key: str) -> None:
    colours = [shell.colour for shell in series]
    for colour in colours:
        if colour is not Colour.UNMARKED and colours.count(colour) > 1:
            problem = say("duplicate_colour", "Two grades are {colour}. Change one.", colour=colour)
            raise InputError(problem.at(key))


def _names(grades: Sequence[SizeGrade | ShellGrade]) -> list[str]:
    return [each.grade for each in grades if each.grade]


def _check_known(grade: str | None, known: Sequence[str]) -> None:
    if grade is not None and grade not in known:
        raise InputError(
            say(
                "unknown_grade",
                "The scheme has no grade {grade} of this kind. It has: {known}.",
                grade=grade,
                known=", ".join(known) or "—",
            )
        )
