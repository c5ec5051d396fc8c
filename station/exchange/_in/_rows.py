"""Which of a study's rows hold its readings, and whose they are."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise

from station.exchange._in._cells import Row, cell_at, has_digit, is_numeral, text_of
from station.exchange._in._column import Column
from station.exchange._in._grid import Grid
from station.exchange._in._headings import UNITS, folded, meaning_of
from station.exchange._in._one_table import require_one_characteristic, require_one_table
from station.model import InputError, Message, printable, say

_MOST_SPANS = 12
_NO_UNIT = ("-", "–", "—", "")
_SUMMARIES = ("summary", "short summary")
_COUNTING = ("index", "part", "trial", "subgroup")
# In a table that is copied from Q-DAS, these mark a row that has no reading.
_ATTRIBUTE, _FILLERS = ("attribut", "attribute", "k0002"), ("255", "256")


class Rows:
    """The body of a table with readings at `values`.

    A row is left out only by a word that we know, like "Mean". Any other odd row is asked about.
    """

    def __init__(self, grid: Grid, values: Sequence[int], people: Sequence[int] = ()) -> None:
        self._grid, self._values, self._people = grid, values, people
        self._labels = sorted(set(range(max(values))) - set(values))
        self.kept = [number for number, row in grid.body.items() if not grid.is_header(row)]
        if not grid.pointed:
            self.kept = [n for n in self.kept if not self._is_no_reading(grid.body[n])]
            self.kept = self.kept[self._numbers_the_columns() :]
        while self.kept and all(cell_at(grid.body[self.kept[-1]], at) == "" for at in values):
            self.kept.pop()
        grid.require_even(self.kept)
        require_one_characteristic(grid, values, self.kept)
        if not grid.pointed:
            self._require_no_odd_row()
            self._require_no_lone_label()
            require_one_table(grid, values, self.kept)

    def column(self, place: int) -> Column:
        return Column.of(self._grid, place, self.kept)

    def labels(self, place: int) -> list[str]:
        """A name that is given once, as in merged cells, holds for the rows below it."""
        column = self.column(place)
        texts = column.texts()
        if texts and texts[0] and not any(one and other for one, other in pairwise(texts)):
            return list(accumulate(texts, _or_the_last))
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
        left_out = sorted(set(self._grid.body) - set(self.kept))
        runs = groupby(enumerate(left_out), key=lambda pair: pair[1] - pair[0])
        spans = [[number for _, number in run] for _, run in runs]
        listed = [f"{x[0]}–{x[-1]}" if x[1:] else str(x[0]) for x in spans[:_MOST_SPANS]]
        if spans:
            yield say(
                "rows_left_out",
                "Left out as limits, summaries or notes: rows {rows}.",
                rows=", ".join(listed + ["…"] * (len(spans) > _MOST_SPANS)),
            )

    def _is_no_reading(self, row: Row) -> bool:
        attributes = (at for at, x in enumerate(self._grid.header) if folded(x) in _ATTRIBUTE)
        if any(text_of(cell_at(row, place)) in _FILLERS for place in attributes):
            return True
        if _gives_units(row, self._values[0]):
            return True
        places = (at for at in self._labels_of(row) if self._means(at) != "note")
        return any(self._is_a_summary(row, place) for place in places)

    def _labels_of(self, row: Row) -> list[int]:
        """A word after a numbered reading is a note on it. One in a side table has its figure."""
        before = [place for place in self._labels if cell_at(row, place) != ""]
        unheaded = {at for at, x in enumerate(row) if is_numeral(x) and not self._grid.name_at(at)}
        figures = unheaded - set(self._values)
        return [
            at for at in before or range(max(self._values) + 1, len(row)) if at + 1 not in figures
        ]

    def _is_a_summary(self, row: Row, place: int) -> bool:
        if meaning_of(row[place]) == "short summary" or folded(row[place]) == "n":
            # Elsewhere "Max" or "R" may be somebody.
            counts = self._means(place) in _COUNTING or not self._grid.name_at(place)
            return counts and place not in self._people
        return meaning_of(row[place]) == "summary"

    def _numbers_the_columns(self) -> bool:
        """Russian forms have a row 1, 2, 3 … under the header, before their own number 1."""
        rows = [[text_of(x) for x in self._grid.body[n] if x != ""] for n in self.kept[:2]]
        counts = [str(count) for count in range(1, len(rows[0]) + 1)] if rows[1:] else []
        if not counts[1:] or rows[0] != counts or rows[1][0] == "2":
            return False
        if rows[1][0] == "1" and "index" in map(self._means, self._labels):
            return True
        raise which_rows(self.kept[0])

    def _require_no_odd_row(self) -> None:
        """Where a column numbers the rows, one with no number may be a summary in any language."""
        after = range(max(self._values) + 1, self._grid.width)
        for place in (*self._labels, *(at for at in after if self._means(at) in _COUNTING)):
            if self._means(place) in ("operator", "note", "condition") or place in self._people:
                continue
            labels = dict(zip(self.kept, self._grid.texts(place, self.kept), strict=True))
            for is_usual in (is_numeral, has_digit):
                usual = sum(map(is_usual, labels.values()))
                # Merged cells leave half of a column empty, or more.
                is_merged = 2 * usual <= len(labels)
                odd = [n for n, x in labels.items() if not is_usual(x) and (x or not is_merged)]
                if 0 < len(odd) < usual:
                    if self._means(place) == "part":
                        self.labels(place)  # It names an empty cell better.
                    raise _odd_row(odd[0], labels[odd[0]])

    def _require_no_lone_label(self) -> None:
        """Limits and summaries stand at the ends, each with a label that no other row has."""
        for number in self.kept[:1] + self.kept[-1:]:
            row = self._grid.body[number]
            for place in set(self._labels_of(row)) - set(self._people):
                label, counts = text_of(row[place]), Counter(self._grid.texts(place, self.kept))
                if not label or has_digit(label) or counts[label] > 1:
                    continue
                others_repeat = 2 * len(counts) <= len(self.kept)
                is_a_name = number == self.kept[0] and self._means(place) != "index"
                is_a_note = place > max(self._values) or self._means(place) == "note"
                is_odd = others_repeat and max(counts.values()) > 2 and not (is_a_name or is_a_note)
                if is_odd or meaning_of(label) in _SUMMARIES:
                    raise _odd_row(number, label)

    def _means(self, place: int) -> str | None:
        return meaning_of(self._grid.name_at(place))


def _or_the_last(last: str, text: str) -> str:
    return text or last


def which_rows(first: int) -> InputError:
    problem = say(
        "which_rows",
        "Row {row} may only number the columns. Say which rows to read, like --rows {next}-.",
        row=first,
        next=first + 1,
    )
    return InputError(problem)


def _odd_row(number: int, label: str) -> InputError:
    return InputError(
        say(
            "odd_row",
            "Row {row} has “{label}”, unlike the others. It may be a limit or "
            "a summary. Say which rows to read, with --rows.",
            row=number,
            label=printable(label[:40]),
        )
    )


def begins_readings(below: Sequence[Row], place: int) -> bool:
    """Whether numbers come next at that place, past any units and limits."""
    for row in below:
        if not (_gives_units(row, place) or "summary" in map(meaning_of, row[:place])):
            return is_numeral(cell_at(row, place))
    return False


def _gives_units(row: Row, place: int) -> bool:
    """A dash is for a column that has none. Beside a label it is a missing reading."""
    marks: Row = [folded(cell).strip("()[]") for cell in row]
    dashes = len(marks) > 1 and all(mark in _NO_UNIT or mark in UNITS for mark in marks)
    return dashes or cell_at(marks, place) in UNITS
