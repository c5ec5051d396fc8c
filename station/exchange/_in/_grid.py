"""A table's header, and the rows below it."""

from collections.abc import Sequence
from dataclasses import dataclass

from station.exchange._in._cells import Row, cell_at, is_numeral, text_of, width_of
from station.model import InputError, say


@dataclass(frozen=True)
class Grid:
    """Rows are numbered as in a spreadsheet. A workbook has no `separator`.

    If the user has `pointed` at its rows, each of them is read.
    """

    top: int
    above: Row
    header: Row
    body: dict[int, Row]
    separator: str
    pointed: bool = False
    sheet: str = ""

    @property
    def width(self) -> int:
        return width_of(self.header)

    def name_at(self, place: int) -> str:
        return text_of(cell_at(self.header, place) or cell_at(self.above, place))[:60]

    def texts(self, place: int, numbers: Sequence[int]) -> list[str]:
        return [text_of(cell_at(self.body[number], place)) for number in numbers]

    def is_header(self, row: Row) -> bool:
        """Whether the row repeats the header, as at a page break."""
        return row == self.header and not all(map(is_numeral, filter(None, row)))

    def require_even(self, numbers: Sequence[int]) -> None:
        """Refuse a CSV row of another length: a decimal comma may have shifted its cells."""
        if not self.separator:
            return
        width = max(self.width, width_of(self.above) if "" in self.header else 0)
        for number in numbers:
            row = self.body[number]
            if width_of(row) > width or len(row) < self.width:
                problem = say(
                    "ragged_row",
                    "Row {row} ends at cell {found}, but the header at cell {wanted}. "
                    "Correct that row; with decimal commas, separate the cells by semicolons.",
                    row=number,
                    found=width_of(row),
                    wanted=self.width,
                )
                raise InputError(problem)
