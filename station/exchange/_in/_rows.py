"""Which of a study's rows hold its readings, and whose they are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, groupby, pairwise

from station.exchange._in._cells import (
    Cell,
    Row,
    cell_at,
    has_digit,
    is_numeral,
)
from station.exchange._in._column import Column
from station.exchange._in._grid import Grid
from station.exchange._in._headings import UNITS, folded, meaning_of
from station.exchange._in._lookalikes import no_readings
from station.exchange._in._one_table import require_one_characteristic, require_one_table
from station.model import InputError, Message, printable, say

_MOST_SPANS = 12
_MOST_SUMMARIES = 4
_INSERTED = re.compile(r"\d+(?:[a-dа-г*]|[-/]\d+)", re.IGNORECASE)  # 19a, 19/2
_NO_UNIT = ("-", "–", "—", "")


class Rows:
    """The body of a table with readings at `values`, less its limits, summaries and footnotes."""

    def __init__(self, grid: Grid, values: Sequence[int], people: Sequence[int] = ()) -> None:
        self._grid, self._values, self._people = grid, values, people
        self._labels = sorted(set(range(max(values))) - set(values))
        self._numbered = {place for place in self._labels if self._is_numbered(place)}
        self._seen = Counter(
            (at, cell) for row in grid.body.values() for at, cell in enumerate(row)
        )
        self.kept = [number for number, row in grid.body.items() if not grid.is_header(row)]
        if not grid.pointed:
            others = no_readings(grid)
            self.kept = [
                n for n in self.kept if not (n in others or self._is_no_reading(grid.body[n]))
            ]
        while self.kept and self._is_empty(grid.body[self.kept[-1]]):
            self.kept.pop()
        self.left_out = sorted(set(grid.body) - set(self.kept))
        grid.require_even(self.kept)
        require_one_characteristic(grid, values, self.kept)
        if not grid.pointed:
            self._require_no_stranger()
            self._require_numbered_trials()
            require_one_table(grid, values, self.kept)

    def column(self, place: int) -> Column:
        return Column.of(self._grid, place, self.kept)

    def labels(self, place: int) -> list[str]:
        """A name that is given once, as in merged cells, holds for the rows below it."""
        column = self.column(place)
        texts = column.texts()
        if texts and texts[0] and not any(one and other for one, other in pairwise(texts)):
            return list(_carried(texts))
        if "" in texts:
            raise InputError(
                say(
                    "no_label",
                    "Column “{column}” is empty beside value number {number}. Fill it in.",
                    column=column.name,
                    number=texts.index("") + 1,
                ).at(f"row {self.kept[texts.index('')]}")
            )
        return texts

    def said(self) -> Iterator[Message]:
        runs = groupby(enumerate(self.left_out), key=lambda pair: pair[1] - pair[0])
        spans = [[number for _, number in run] for _, run in runs]
        listed = [f"{x[0]}–{x[-1]}" if x[1:] else str(x[0]) for x in spans[:_MOST_SPANS]]
        if spans:
            yield say(
                "rows_left_out",
                "Left out as limits, summaries or notes: rows {rows}.",
                rows=", ".join(listed + ["…"] * (len(spans) > _MOST_SPANS)),
            )

    def _is_numbered(self, place: int) -> bool:
        cells = [cell_at(row, place) for row in self._grid.body.values()]
        return 2 * sum(map(is_numeral, cells)) > len(cells)

    def _is_empty(self, row: Row) -> bool:
        return all(cell_at(row, place) == "" for place in self._values)

    def _is_no_reading(self, row: Row) -> bool:
        is_word = not is_numeral(cell_at(row, self._values[0]))
        if is_word and _gives_units(row, self._values[0]):
            return True
        # A word beside a numbered reading is a note on it.
        before = [place for place in self._labels if cell_at(row, place) != ""]
        places = before or range(max(self._values) + 1, len(row))
        return any(self._sums_up(row[at], at) and not self._is_aside(row, at) for at in places)

    def _is_aside(self, row: Row, place: int) -> bool:
        """A word with a figure of its own, in a small table beside the readings."""
        left, right = self._edges
        return (place < left or place >= right) and is_numeral(cell_at(row, place + 1))

    @cached_property
    def _edges(self) -> tuple[int, int]:
        """The nearest column with no heading on either side of the readings."""
        before, after = reversed(range(min(self._values))), count(max(self._values) + 1)
        left, right = (
            next((at for at in side if not self._grid.name_at(at)), -1) for side in (before, after)
        )
        return left, right

    def _sums_up(self, cell: Cell, place: int) -> bool:
        meaning = meaning_of(cell)
        if meaning == "short summary" or folded(cell) == "n":
            of_people = place in self._people or self._means(place) == "operator"
            if place in self._labels and self._means(place) == "trial":
                return True
            return place in self._numbered or (self._seen[place, cell] == 1 and not of_people)
        return meaning == "summary" and (place in self._labels or self._seen[place, cell] == 1)

    def _require_no_stranger(self) -> None:
        """A summary under a word that we do not know, or under none."""
        if not self.kept[5:] or (place := self._numbering()) is None:
            return
        for numbers in (self.kept, self.kept[::-1]):
            marks = self._grid.texts(place, numbers)
            blank = next((at for at, mark in enumerate(marks) if mark), 0)
            set_apart = blank and abs(numbers[blank] - numbers[blank - 1]) > 1
            lacks_its_part = blank and self._means(place) == "part"  # `labels` says so better.
            # A name that comes again, like a shift's or a lot's, is no summary's.
            recurs = place not in self._numbered and marks[0] and marks[0] in marks[1:]
            if set_apart or (_begins_oddly(marks) and not (lacks_its_part or recurs)):
                raise _odd_row(numbers[0], marks[0])
        if place in self._numbered:
            self._require_no_word_between(place)

    def _require_no_word_between(self, place: int) -> None:
        """Where each row has a number of its own."""
        marks = dict(zip(self.kept, self._grid.texts(place, self.kept), strict=True))
        counts = [mark for mark in marks.values() if has_digit(mark)]
        if all(map(is_numeral, counts)) and len(set(counts)) == len(counts):
            for number in (n for n, mark in marks.items() if mark and not has_digit(mark)):
                raise _odd_row(number, marks[number])

    def _numbering(self) -> int | None:
        """The first column that tells the rows apart by a number, a time or a serial number."""
        after = range(max(self._values) + 1, self._grid.width)
        for place in (*self._labels, *(at for at in after if self._means(at) == "index")):
            if self._means(place) in ("operator", "note") or place in self._people:
                continue
            with_digits = sum(map(has_digit, self._grid.texts(place, self.kept)))
            if place in self._numbered or 4 * with_digits > 3 * len(self.kept):
                return place
        return None

    def _require_numbered_trials(self) -> None:
        """A form has its summaries below each appraiser's trials."""
        for place in (at for at in self._labels if self._means(at) == "trial"):
            marks = dict(zip(self.kept, self._grid.texts(place, self.kept), strict=True))
            words = [number for number, mark in marks.items() if mark and not has_digit(mark)]
            if words and any(map(is_numeral, marks.values())):
                raise _odd_row(words[0], marks[words[0]])

    def _means(self, place: int) -> str | None:
        return meaning_of(self._grid.name_at(place))


def _begins_oddly(marks: Sequence[str]) -> bool:
    """With a word, with the like of "3 sigma" among plain numbers, or with one of few blanks."""
    first, others = marks[0], marks[_MOST_SUMMARIES:]
    if not first:
        return all(others) and len(others) > _MOST_SUMMARIES
    if _INSERTED.fullmatch(first):
        return False
    return not has_digit(first) or (not is_numeral(first) and all(map(is_numeral, others)))


def _odd_row(number: int, label: str) -> InputError:
    return InputError(
        say(
            "odd_row",
            "Row {row} has “{label}” where the others have a number. It may be a limit or "
            "a summary. Say which rows to read, with --rows.",
            row=number,
            label=printable(label[:40]),
        )
    )


def begins_readings(below: Sequence[Row], place: int) -> bool:
    """Whether numbers come next at that place, past any units and limits. Under a title they
    do not."""
    for row in below:
        if not (_gives_units(row, place) or "summary" in map(meaning_of, row[:place])):
            return is_numeral(cell_at(row, place))
    return False


def _gives_units(row: Row, place: int) -> bool:
    """A dash is for a column that has none. Beside a label it is a missing reading."""
    marks: Row = [folded(cell).strip("()[]") for cell in row]
    dashes = len(marks) > 1 and all(mark in _NO_UNIT or mark in UNITS for mark in marks)
    return dashes or cell_at(marks, place) in UNITS


def _carried(texts: Sequence[str]) -> Iterator[str]:
    last = ""
    for text in texts:
        yield (last := text or last)
