"""The AIAG data collection form, with one column for the appraiser and the trial."""

import re
from dataclasses import replace

from station.exchange._in._cells import Row, cell_at, text_of
from station.exchange._in._grid import Grid
from station.exchange._in._headings import meaning_of, names_both

_LONGEST = 120
_LINE_NUMBER = re.compile(r"^\d{1,2}\. (?=\S)")
_TRIAL = re.compile(
    r"(.*?)[ ,/#-]*(?:\b(?:trial|попытка|messung)[ #]*)?(\d{1,2})\.?", re.IGNORECASE
)


def headings(above: Row, row: Row) -> Row:
    """A heading that is merged over two rows stands in the upper one, or is broken over both."""
    found: Row = []
    for place, cell in enumerate(row):
        over = cell_at(above, place)
        if cell == "":
            found.append(over)
        elif over and names_both(f"{over} {cell}"):
            found.append(f"{over} {cell}")
        else:
            found.append(cell)
    return found


def with_trials_apart(grid: Grid) -> Grid:
    """Cells like "A 1", "2" and "Range" become a column of appraisers and one of trials."""
    header = headings(grid.above, grid.header)
    place = next((at for at, cell in enumerate(header) if names_both(cell)), None)
    if place is None:
        return grid
    # The heading may be merged over two columns.
    end = place + (1 if grid.name_at(place + 1) else 2)

    def parted(row: Row, cells: Row) -> Row:
        return [*row[:place], *cells, *row[end:]] if row[place:] else row

    top = parted(grid.header, [header[place], "trial"])
    body = {
        number: top if grid.is_header(row) else parted(row, _person_and_trial(row[place:end]))
        for number, row in grid.body.items()
    }
    return replace(grid, above=parted(grid.above, ["", ""]), header=top, body=body)


def _person_and_trial(cells: Row) -> Row:
    text = " ".join(map(text_of, cells)).strip()[:_LONGEST]
    text = _LINE_NUMBER.sub("", text)
    for word in text.split():
        if meaning_of(word) == "summary":
            return ["", word]
    match = _TRIAL.fullmatch(text)
    return list(match.groups()) if match else ["", text]
