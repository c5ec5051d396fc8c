"""A recipe as lists and searches need it. There may be tens of thousands, so it is kept small."""

import sys
import zlib
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from station.lots import identity
from station.methods import METHODS, Method, Setup, parse_recipe, set_up
from station.model import Document

_SETUPS_KEPT = 256


@dataclass(frozen=True, slots=True)
class Listed:
    """A recipe's newest version. `text` has its ID, drawing and names, as they are searched.

    Recipes of one `likeness` use the same devices.
    """

    id: str
    name: str | None
    drawing: str | None
    revision: str | None
    customer_part_number: str | None
    method_name: str
    at: datetime
    trace: tuple[str, ...]
    text: str
    likeness: int
    packed: bytes
    retired: bool = False

    @classmethod
    def of(cls, document: Document) -> "Listed":
        content = document.content
        name, drawing = content.get("name"), content.get("drawing_number")
        theirs = content.get("customer_part_number")
        gauges = (each.get("gauge") for each in content.get("characteristics", ()))
        return cls(
            id=document.id,
            name=name,
            drawing=drawing,
            revision=content.get("revision"),
            customer_part_number=theirs,
            method_name=sys.intern(content["method"]),
            at=document.at,
            trace=tuple(content.get("trace", ())),
            text="\n".join(searchable(x or "") for x in (document.id, drawing, name, theirs)),
            likeness=hash((content["method"], content.get("indicator"), *content, *gauges)),
            packed=zlib.compress(document.model_dump_json().encode()),
        )

    @property
    def document(self) -> Document:
        return _unpacked(self.packed)

    @property
    def setup(self) -> Setup:
        return _setup_of(self.packed)

    @property
    def method(self) -> Method[Any, Any]:
        return METHODS[self.method_name]

    @property
    def keys(self) -> list[str]:
        return self.text.split("\n")

    @property
    def part(self) -> tuple[bool, str]:
        """The recipes of one drawing are those of one part. One with no drawing stands alone."""
        return not self.drawing, self.drawing or self.id


def searchable(text: str) -> str:
    """The same in any letter case, spacing or alphabet, and for x and ×."""
    return identity(text).replace("×", "X").replace(",", ".")


def _unpacked(packed: bytes) -> Document:
    return Document.model_validate_json(zlib.decompress(packed))


@lru_cache(maxsize=_SETUPS_KEPT)
def _setup_of(packed: bytes) -> Setup:
    return set_up(parse_recipe(_unpacked(packed).content))
