"""Which columns hold a study's readings. Their headings must tell; otherwise the user is asked."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from station.exchange._in._cells import (
    Cell,
    Row,
    cell_at,
    has_decimals,
    has_digit,
    is_numeral,
    text_of,
)
from station.exchange._in._form import headings
from station.exchange._in._grid import Grid
from station.exchange._in._headings import (
    NUMBERED,
    UNITS,
    folded,
    heading_of,
    marks_of,
    meaning_of,
    places_of,
)
from station.exchange._in._rows import begins_readings
from station.exchange._in._source import ROWS_BELOW
from station.exchange._in._table import headings_of
from station.model import InputError, say

Marks = dict[str, str]

_PLAINLY_VALUES = ("value", "measured value", "messwert", "istwert", "значение")
_TRIAL_OR_VALUE = ("messung", "измерение", "замер")
_UNIT_LETTERS = " µ" + "".join(UNITS)
_NEVER_READINGS = ("part", "operator", "subgroup")
# AIAG's names for appraisers. The last is what a Russian typist sees as the first.
_APPRAISERS = ("ABCDEF", "АБВГДЕ", "АВС")


@dataclass(frozen=True)
class Layout:
    """A header, and the first rows below it. `labels` are the columns that name the rows."""

    above: Row
    row: Row
    below: Sequence[Row]
    labels: Collection[int] = ()
    may_name_appraisers: bool = False

    @cached_property
    def marks(self) -> dict[int, Marks]:
        """What each heading like "Trial 2" says, with the heading that is merged over it."""
        own = {at: marks_of(x) for at, x in enumerate(self.row) if at not in self.labels}
        own = {at: marks for at, marks in own.items() if marks}
        overs = {over for at, over in self._merged_over() if at in own and over != ""}
        is_no_title = cell_at(self.above, 0) == "" or all(map(marks_of, overs))
        comes_again = len({self.row[at] for at in own}) < len(own)
        tells_apart = comes_again or (len(overs) > 1 and is_no_title)
        found = {}
        for place, over in self._merged_over():
            meaning, marks = meaning_of(over), own.get(place)
            if not marks or meaning == "summary":
                continue
            if meaning in ("part", "operator") and len(marks) == 1:
                found[place] = {meaning: next(iter(marks.values()))}
            elif tells_apart and over:
                upper = {key: mark for key, mark in marks_of(over).items() if key in NUMBERED}
                found[place] = (upper or {"name": text_of(over)}) | marks
            else:
                found[place] = marks
        return found

    @cached_property
    def known(self) -> list[list[int]]:
        """The columns that could be the readings by their headings: one alone, or one family."""
        header = headings(self.above, self.row)
        named = [at for at in places_of(header, "value") if at not in self.labels]
        # The bad cells of a known column are what to report, unless it only has words like OK.
        alone = [at for at in named if self._has_digits(at) or not (self._family or self.unknown)]
        columns = [[at] for at in alone]
        return [*columns, self._family] if self._family else columns

    @cached_property
    def unknown(self) -> list[int]:
        """The columns of numbers whose headings say nothing that we know."""
        explained = {*self.labels, *self._family}
        return [
            place
            for place, cell in enumerate(headings(self.above, self.row))
            if cell != ""
            and place not in explained
            and _is_unknown(cell)
            and self._has_numbers(place)
        ]

    def readings(self) -> list[int] | None:
        """The only columns that can be meant."""
        every = self.known or [[place] for place in self.unknown]
        if len(every) != 1:
            return None
        [places] = every
        is_numbered = len(places) > 1 and not self.marks[places[0]].keys().isdisjoint(NUMBERED)
        is_plain = is_numbered or heading_of(cell_at(self.row, places[0])).name in _PLAINLY_VALUES
        rivals = self.unknown if is_plain else range(len(self.row))
        rivals = [at for at in rivals if at not in (*places, *self.labels)]
        # Under "Result" or "X" may stand a count, a nominal size, or a 1 for good.
        if not self._varies(places[0]):
            is_in_doubt = any(map(self._varies, rivals)) or (
                not is_plain and not set(rivals).isdisjoint(self.unknown)
            )
        elif is_plain:
            is_in_doubt = is_numbered and self._may_go_on(places)
        else:
            is_in_doubt = any(self._varies(at) for at in rivals if at in self.unknown)
        return None if is_in_doubt else places

    def is_a_header(self, *, by_known_headings: bool) -> bool:
        """Whether readings begin right below it, as they do not below a title."""
        numbers = {place for place, cell in enumerate(self.row) if is_numeral(cell)}
        if numbers and not (numbers <= set(self._family) and self._has_a_known_word()):
            return False
        if self.below and Layout(self.row, self.below[0], [], self.labels)._is_second_row():
            return False
        places = [each[0] for each in self.known] if by_known_headings else self.unknown
        return any(begins_readings(self.below, place) for place in places)

    @cached_property
    def _family(self) -> list[int]:
        """Columns that are numbered alike: as trials, parts or subgroups; or as 1, 2 …; or as
        appraisers A, B …"""
        names = "".join(dict.fromkeys(x["name"] for x in self.marks.values() if "name" in x))
        is_in_order = names[1:] and any(each.startswith(names) for each in _APPRAISERS)
        are_people = self.may_name_appraisers and is_in_order
        family = {at: x for at, x in self.marks.items() if are_people or "name" not in x}
        is_uniform = len({frozenset(marks) for marks in family.values()}) == 1
        has_numbers = not self.below or any(map(self._has_numbers, family))
        return list(family) if is_uniform and has_numbers else []

    def _may_go_on(self, family: Sequence[int]) -> bool:
        """The next column may be one of them, with its heading mistyped. "S" may be somebody."""
        are_people = self.marks[family[0]].keys() == {"operator"}
        beside = {at + step for at in family for step in (-1, 1)} - {*family, *self.labels, -1}
        initials = (at for at in beside if meaning_of(cell_at(self.row, at)) == "short summary")
        return any(map(self._varies, beside & {*self.unknown, *(initials if are_people else ())}))

    def _merged_over(self) -> Iterator[tuple[int, Cell]]:
        """A heading in the row above holds until the next one."""
        over: Cell = ""
        for place, cell in enumerate(self.row):
            is_apart = place in self.labels or cell == ""
            over = "" if is_apart else cell_at(self.above, place) or over
            yield place, over

    def _is_second_row(self) -> bool:
        """Whether it is a second row of headings: 1, 2, 3 … under one that is merged over them."""
        numbered = [at for at, x in self.marks.items() if x.keys() & {"number", *NUMBERED}]
        if self.labels:
            stands_apart = all(cell_at(self.row, place) == "" for place in self.labels)
        else:
            stands_apart = any(cell_at(self.above, place) == "" for place in numbered)
        first = [list(self.marks[place].values())[-1] for place in numbered[:2]]
        return stands_apart and first == ["1", "2"]

    def _has_a_known_word(self) -> bool:
        words = self.row + self.above if self._is_second_row() else self.row
        return any(meaning_of(word) not in (None, "summary", "short summary") for word in words)

    def _has_numbers(self, place: int) -> bool:
        return 2 * sum(is_numeral(cell_at(row, place)) for row in self.below) > len(self.below)

    def _has_digits(self, place: int) -> bool:
        return any(has_digit(text_of(cell_at(row, place))) for row in self.below)

    def _varies(self, place: int) -> bool:
        """Whether the column has differing decimals, as measured sizes do. A unit is ignored."""
        cells = (text_of(cell_at(row, place)).rstrip(_UNIT_LETTERS) for row in self.below)
        return len(set(filter(has_decimals, cells))) > 1


def _is_unknown(heading: Cell) -> bool:
    return not meaning_of(heading) or heading_of(heading).name in _TRIAL_OR_VALUE


def first_rows(grid: Grid) -> list[Row]:
    return list(grid.body.values())[:ROWS_BELOW]


def which_column(grid: Grid) -> InputError:
    """Names every column that has numbers. One whose heading is not its own goes by its place."""
    rows = first_rows(grid)
    places = range(max(map(len, (grid.header, *rows))))
    numeric = [at for at in places if any(is_numeral(cell_at(row, at)) for row in rows)]
    numeric = [at for at in numeric if meaning_of(grid.name_at(at)) not in _NEVER_READINGS]
    names = Counter(folded(grid.name_at(at)) for at in places)
    header: Row = [name if names[folded(name)] == 1 else "" for name in map(grid.name_at, places)]
    problem = say(
        "which_column",
        "The readings could be in {columns}. Name theirs with --column, once for each.",
        columns=headings_of(replace(grid, above=[], header=header), numeric or places),
    )
    return InputError(problem)
