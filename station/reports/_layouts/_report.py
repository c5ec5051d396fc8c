"""A report as plain data, translated and formatted, for a PDF and a page alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Self

from station import __version__
from station.language import ENGLISH, Language

SOFTWARE = f"Gauge Station {__version__}"


def joined(*pieces: str | None, by: str = " · ") -> str:
    """Joins the pieces that are not empty."""
    return by.join(piece for piece in pieces if piece)


@dataclass(frozen=True)
class Heading:
    text: str
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Text:
    text: str
    small: bool = False
    kind: str = field(default="text", init=False)


@dataclass(frozen=True)
class Facts:
    """Pairs of a label and its value."""

    items: Sequence[tuple[str, str]]
    kind: str = field(default="facts", init=False)

    @classmethod
    def with_dashes(cls, items: Iterable[tuple[str, str | None]]) -> Self:
        """Shows a dash for each value that is missing."""
        return cls([(label, value or "–") for label, value in items])


@dataclass(frozen=True)
class Grid:
    """A table. `numeric` lists the columns, counted from 0, that align to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    kind: str = field(default="grid", init=False)


@dataclass(frozen=True)
class Chart:
    """A Vega-Lite specification with its data inline."""

    spec: dict[str, Any]
    kind: str = field(default="chart", init=False)


@dataclass(frozen=True)
class Histogram:
    """A small histogram that the PDF draws itself. A limit's place is from 0 to 1 across it."""

    counts: Sequence[int]
    limits: Sequence[tuple[float, str]]
    items: Sequence[tuple[str, str]]
    kind: str = field(default="histogram", init=False)


@dataclass(frozen=True)
class Verdict:
    passed: bool
    text: str
    detail: str = ""
    doubtful: bool = False
    kind: str = field(default="verdict", init=False)


@dataclass(frozen=True)
class Signatures:
    """A line to sign above each label."""

    labels: Sequence[str]
    kind: str = field(default="signatures", init=False)


Block = Heading | Text | Facts | Grid | Chart | Histogram | Verdict | Signatures


@dataclass(frozen=True)
class Letterhead:
    name: str
    address: str
    logo: bytes


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    footer: str = ""
    draft: bool = False
    language: Language = ENGLISH
    letterhead: Letterhead | None = None
    # The date in the PDF's properties; if None, the time of printing.
    dated: datetime | None = None

    @property
    def verdict(self) -> Verdict | None:
        return next((block for block in self.blocks if isinstance(block, Verdict)), None)
