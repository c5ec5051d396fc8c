"""Recipes, tooling and rules as they are stored: versioned on import, and never edited."""

from collections.abc import Collection
from enum import StrEnum
from typing import Any, Literal

from pydantic import AwareDatetime

from station.model._message import Frozen, Message, say
from station.model._values import printable


class Picture(Frozen):
    media_type: Literal["image/jpeg", "image/png"]
    base64: str


class DocumentKind(StrEnum):
    RECIPE = "recipe"
    TOOLING = "tooling"
    RULES = "rules"


class Version(Frozen):
    """Points at one version of a document."""

    id: str
    version: int


def nearest_version(wanted: int, kept: Collection[int]) -> int:
    """That version itself. If a salvage lost it, the next that is kept, or else the last."""
    return min((each for each in kept if each >= wanted), default=max(kept))


def unknown_document(kind: DocumentKind, name: str) -> Message:
    return say(f"unknown_{kind}", "“{name}” is unknown. Import it first.", name=printable(name))


class Provenance(Frozen):
    """The entry of the plant's journal that something was taken from.

    `version` is a document's number there, which need not be its number here. By the `seal` the
    plant knows that it handed this out.
    """

    station: str
    seq: int
    hash: str
    at: AwareDatetime
    actor: str
    version: int | None = None
    seal: str | None = None

    @property
    def key(self) -> str:
        return f"{self.station}:{self.seq}:{self.hash[:8]}"


class Document(Frozen):
    """One version of a recipe, of tooling or of the rules, as stored."""

    kind: DocumentKind
    id: str
    version: int
    content: dict[str, Any]
    station: str
    author: str
    at: AwareDatetime
    origin: Provenance | None = None

    @property
    def ref(self) -> Version:
        return Version(id=self.id, version=self.version)
