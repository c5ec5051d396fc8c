"""Which columns of a gauge R&R hold its labels, and which its readings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from station.exchange._in._candidates import (
    rivals_of,
    unknown_numbers,
)
from station.exchange._in._cells import Cell, Row, cell_at, is_numeral, text_of
from station.exchange._in._form import headings
from station.exchange._in._grid import Grid
from station.exchange._in._headings import marks_of, meaning_of, places_of
from station.exchange._in._rows import begins_readings

SIDES = ("part", "operator")
# Beside A1 and A2, R1 may be a range as well as a person's trial.
_OF_SUMMARIES = {"R", "S", "X", "Sd", "Xq", "Xquer", "Mw", "Xср", "Хср"}


class Layout(NamedTuple):
    """Where the rows' labels are, and each column of readings with what its heading says of it."""

    labels: dict[str, list[int]]
    values: dict[int, dict[str, str]]


def layout_of(
    above: Row, row: Row, below: Sequence[Row], names: Mapping[str, str], columns: Sequence[str]
) -> Layout:
    header = headings(above, row)
    labels = {side: places_of(header, name) for side, name in names.items()}
    taken = {place for places in labels.values() for place in places}
    marked = dict(_marked(above, row, taken))
    if columns:
        places = [place for name in columns for place in places_of(row, name)]
    else:
        single = [at for at in places_of(header, "value") if at not in taken]
        numeric = [at for at in single if any(is_numeral(cell_at(x, at)) for x in below)]
        unknown = [at for at in unknown_numbers(header, below) if at not in taken]
        places = numeric or single or (list(marked) if len(marked) > 1 else unknown)
    return Layout(labels, {place: marked.get(place, {}) for place in places})


def _marked(above: Row, row: Row, labels: set[int]) -> Iterator[tuple[int, dict[str, str]]]:
    """A heading in the row above holds until the next one."""
    over: Cell = ""
    for place, cell in enumerate(row):
        over = "" if place in labels or cell == "" else cell_at(above, place) or over
        if place in labels or meaning_of(cell) == "short summary" or not (marks := marks_of(cell)):
            continue
        if (meaning := meaning_of(over)) in SIDES and len(marks) == 1:
            yield place, {meaning: next(iter(marks.values()))}
        elif meaning != "summary":
            upper = {side: mark for side, mark in marks_of(over).items() if side in SIDES}
            yield place, upper | marks | ({"over": text_of(over)} if over and not upper else {})


def heads_readings(
    values: Sequence[int], labels: Mapping[str, list[int]], below: Sequence[Row]
) -> bool:
    """Whether readings follow, and not a second row of headings."""
    if not (values and below):
        return False
    unlabelled = all(cell_at(below[0], at) == "" for places in labels.values() for at in places)
    if unlabelled and sum(bool(marks_of(cell)) for cell in below[0]) > 1:
        return False
    return begins_readings(below, values[0])


def is_in_doubt(grid: Grid, layout: Layout) -> bool:
    """Whether the headings leave it open which columns have the readings."""
    places, every = list(layout.values), layout.values.values()
    header: Row = [grid.name_at(at) for at in range(grid.width)]
    below = list(grid.body.values())[:10]
    taken = {*places, *(at for found in layout.labels.values() for at in found)}
    if not places[1:]:
        return not taken.issuperset(rivals_of(header, below, places[0]))
    numbered = {each["letter"] for each in every if {"letter", "number"} <= set(each)}
    if numbered:
        is_of_summaries = numbered & _OF_SUMMARIES and len({x.get("letter") for x in every}) > 1
        # Where the rows give the trials, D1 and D2 are two characteristics.
        are_sizes = all(layout.labels.values()) and (len(numbered) > 1 or _repeats(grid, layout))
        unknown = (at for at in unknown_numbers(header, below) if at not in taken)
        has_rivals = any(meaning_of(grid.name_at(at).split()[0]) != "summary" for at in unknown)
        if is_of_summaries or are_sizes or has_rivals:
            return True
    # A lone letter among trials is their mean or range; an R or S among letters may be a person.
    letters = ["letter" in each and each["letter"] not in numbered for each in every]
    if all(letters) and {"R", "S"} & set(grid.header):
        return True
    return not all(every) or any(letters) != all(letters)


def _repeats(grid: Grid, layout: Layout) -> bool:
    """Whether a part and an appraiser have more than one row."""
    rows = [number for number, row in grid.body.items() if not grid.is_header(row)]
    parts, people = (grid.texts(places[0], rows) for places in layout.labels.values())
    pairs = [pair for pair in zip(parts, people, strict=True) if all(pair)]
    place = trial_place(grid, layout)
    trials = set(grid.texts(place, rows)) - {""} if place is not None else set()
    return len(set(pairs)) < len(pairs) or len(trials) > 1


def trial_place(grid: Grid, layout: Layout) -> int | None:
    places = (at for at in range(grid.width) if at not in layout.values)
    return next((at for at in places if meaning_of(grid.name_at(at)) == "trial"), None)
