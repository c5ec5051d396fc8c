"""A report as plain data, translated and formatted, for a PDF and a page alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from station.language import ENGLISH, Language


@dataclass(frozen=True)
class Heading:
    text: str
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Text:
    text: str
    kind: str = field(default="text", init=False)


@dataclass(frozen=True)
class Facts:
    """Pairs of a label and its value."""

    items: Sequence[tuple[str, str]]
    kind: str = field(default="facts", init=False)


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
class Verdict:
    passed: bool
    text: str
    detail: str = ""
    kind: str = field(default="verdict", init=False)


@dataclass(frozen=True)
class Signatures:
    """A line to sign above each label."""

    labels: Sequence[str]
    kind: str = field(default="signatures", init=False)


Block = Heading | Text | Facts | Grid | Chart | Verdict | Signatures


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    footer: str = ""
    draft: bool = False
    language: Language = ENGLISH
