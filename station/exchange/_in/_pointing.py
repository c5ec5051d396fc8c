"""What a user has said of where things are in a table."""

import re
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, field_validator

from station.model import InputError, say

_Text = Annotated[str, Field(max_length=200)]
_SPAN = re.compile(r"(\d{1,7})(?: ?[-–] ?(\d{0,7}))?")
_NO_END = 10**7


class Pointing(BaseModel):
    """Rows are numbered as in a spreadsheet. A column goes by its heading, or by #1, #2 …"""

    model_config = ConfigDict(frozen=True, extra="forbid")

    encoding: _Text | None = None
    sheet: _Text | None = Field(default=None, description="Its name, or a Q-DAS characteristic.")
    header: int | None = Field(default=None, ge=0, le=_NO_END, description="Its row; 0 for none.")
    rows: _Text | None = Field(default=None, description="Those to read, like 5-30,35-60.")
    map: list[_Text] = Field(default=[], max_length=200, description="Each is HEADING=NAME.")

    def takes(self, row: int) -> bool:
        return self.rows is None or any(first <= row <= last for first, last in _spans(self.rows))

    @property
    def names(self) -> dict[str, str]:
        """What each column is to be called. With no name, it is left out."""
        pairs = (each.rpartition("=") for each in self.map)
        return {heading.strip(): name.strip() for heading, _, name in pairs}

    @field_validator("rows")
    @classmethod
    def _are_spans(cls, rows: str | None) -> str | None:
        _spans(rows or "1")
        return rows or None

    @field_validator("map")
    @classmethod
    def _are_pairs(cls, pairs: list[str]) -> list[str]:
        if not all(each.rpartition("=")[0] for each in pairs):
            raise InputError(say("bad_map", "Write it like “Part no.=id”."))
        return pairs


UNTOLD = Pointing()


def _spans(rows: str) -> list[tuple[int, int]]:
    spans = []
    for text in re.split(r"[,;]", rows):
        found = _SPAN.fullmatch(text.strip())
        if not found:
            raise InputError(say("bad_rows", "Write the rows like 5-30, or 5-30,35-60."))
        last = found[1] if found[2] is None else found[2] or _NO_END
        spans.append((int(found[1]), int(last)))
    return spans
