"""Text as rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from station.exchange._in._cells import Row, cleaned, require_extent
from station.model import InputError, say

# Two kinds of separator: two spaces or more, or any number of spaces.
ALIGNED, SPACED = "  ", " "

_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t ]*\n', re.IGNORECASE)
_GAP = re.compile(r"[ \t]{2,}|\t")


def separators(text: str) -> tuple[tuple[str, ...], str]:
    """The separators to try, and the text without the `sep=` line that spreadsheets hide."""
    declared = _DECLARED.match(text)
    if declared:
        return (declared[1],), text[declared.end() :]
    return ("\t", ";", ",", ALIGNED, SPACED), text


def split(text: str, separator: str, most: int) -> Iterator[Row]:
    """Up to `most` rows, ending early where the quotation marks go wrong."""
    try:
        yield from islice(split_all(text, separator), most)
    except InputError:
        return


def split_all(text: str, separator: str) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text)
    if separator in (ALIGNED, SPACED):
        gap = "\t" if separator == ALIGNED else " "
        lines = (_GAP.sub(gap, line.strip()) for line in lines)
        separator = gap
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = widest = 0
    try:
        for number, cells in enumerate(reader, 1):
            widest = max(widest, len(cells))
            require_extent(number, number * widest)
            yield [cleaned(cell) for cell in cells]
    except csv.Error:
        problem = say(
            "broken_row",
            "Row {row} has a stray quotation mark or an overlong cell. Correct that row.",
            row=number + 1,
        )
        raise InputError(problem) from None
