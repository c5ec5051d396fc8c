"""The plant's shifts. Each lasts until the next begins."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from datetime import time
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field

from station.model._message import InputError, say
from station.model._values import Name

QUARTER_MIN = 15
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])(?::00)?")


def _minute(given: object) -> int:
    found = _CLOCK.fullmatch(str(given).strip()) if isinstance(given, str | time) else None
    if not found or int(found[2]) % QUARTER_MIN:
        raise InputError(
            say("not_a_time", "Write a time on a quarter of the hour, like “06:00” or “14:30”.")
        )
    return int(found[1]) * 60 + int(found[2])


class Hours(NamedTuple):
    """Minutes of the day, from `start` to just before `end`. They may span midnight."""

    start: int
    end: int

    @classmethod
    def parse(cls, text: str) -> Self:
        start, _, end = text.replace("–", "-").partition("-")
        return cls(_minute(start), _minute(end))

    def __str__(self) -> str:
        return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in self)


def _distinct(starts: dict[str, int]) -> dict[str, int]:
    if len(set(starts.values())) < len(starts):
        raise InputError(say("same_start", "Two shifts begin at the same time."))
    return starts


ShiftStarts = Annotated[
    dict[Name, Annotated[int, BeforeValidator(_minute)]],
    Field(min_length=1, max_length=8),
    AfterValidator(_distinct),
]


class Shifts:
    def __init__(self, starts: Mapping[str, int]) -> None:
        self.names = sorted(starts, key=starts.__getitem__)
        self.starts = sorted(starts.values())

    def at(self, minute: int) -> str:
        """The shift at this minute. Before the day's first shift, the last one is still running."""
        return self.names[bisect_right(self.starts, minute) - 1]

    def hours(self, name: str) -> Hours:
        place = self.names.index(name)
        return Hours(self.starts[place], self.starts[(place + 1) % len(self.starts)])
