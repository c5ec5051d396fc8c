"""The recipe, tool or account that an event is about."""

from typing import NamedTuple

from station.model._documents import DocumentKind
from station.model._events import (
    AccountChanged,
    BaselineFrozen,
    Clashed,
    Event,
    Imported,
    Pictured,
    Retired,
    SeveritySet,
    SubjectKind,
    ToolRecalled,
    Yielded,
)


class Subject(NamedTuple):
    shelf: SubjectKind
    name: str


def subject_of(event: Event) -> Subject | None:
    match event:
        case Imported() | Retired() if event.document is not DocumentKind.RULES:
            return Subject(SubjectKind(event.document), event.id)
        case Pictured() | BaselineFrozen() | SeveritySet():
            return Subject(SubjectKind.RECIPE, event.recipe)
        case ToolRecalled():
            return Subject(SubjectKind.TOOLING, event.tooling.id)
        case AccountChanged():
            return Subject(SubjectKind.ACCOUNT, event.user.name)
        case Clashed() | Yielded():
            return Subject(event.shelf, event.name)
    return None
