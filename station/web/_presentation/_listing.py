"""Lists that sort by a column, and come a page at a time."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import Field

from station.model import in_order
from station.web._api._records._filters import Address

_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Listing(Generic[_Row]):
    """A list in pages: `every` has all of its rows, and `rows` those of this page."""

    every: list[_Row]
    skip: int
    size: int = 50

    @property
    def rows(self) -> list[_Row]:
        return self.every[self.skip : self.skip + self.size]


class Sorting(Address):
    """`sort` names a column, after a minus sign for the greatest first."""

    sort: str = Field(default="", max_length=40)
    skip: int = Field(default=0, ge=0, le=10**6)

    @property
    def column(self) -> str:
        return self.sort.removeprefix("-")

    @property
    def descending(self) -> bool:
        return self.sort.startswith("-")

    def listed(
        self, rows: Iterable[_Row], keys: Mapping[str, Callable[[_Row], Any]]
    ) -> Listing[_Row]:
        """Sorts the rows by the chosen column. Those with no value in it always come last."""
        every = list(rows)
        key = keys.get(self.column)
        if key:
            known = (row for row in every if key(row) is not None)
            blank = [row for row in every if key(row) is None]
            every = sorted(known, key=key, reverse=self.descending) + blank
        return Listing(every, self.skip)


def text_key(text: str | None) -> Any:
    """Gives the sort key of a text that may be missing."""
    return in_order(text) if text else text
