"""What the journal can say. The class's `kind` is stored with each entry."""

from enum import StrEnum
from typing import Any, ClassVar

from station.model._documents import DocumentKind
from station.model._message import Frozen
from station.model._record import Cycle, Job, Verdict
from station.model._study import Study, StudyResult
from station.model._values import Name


class Role(StrEnum):
    OPERATOR = "operator"
    QA = "qa"
    ADMIN = "admin"


class User(Frozen):
    name: Name
    role: Role
    active: bool = True

    def may(self, role: Role) -> bool:
        return self.role in (role, Role.ADMIN)


class Event(Frozen):
    kind: ClassVar[str]


class Imported(Event):
    kind = "imported"
    document: DocumentKind
    id: str
    version: int
    content: dict[str, Any]


class AccountChanged(Event):
    kind = "account_changed"
    user: User
    password_set: bool = False


class JobChosen(Event):
    """With no job, the last one ended."""

    kind = "job_chosen"
    job: Job | None = None


class Started(Event):
    kind = "started"
    cycle: Cycle


class Finished(Event):
    """The evidence is attached to the entry."""

    kind = "finished"
    record: str
    verdict: Verdict


class Suspected(Event):
    """The zero of these records drifted, as the check showed."""

    kind = "suspected"
    check: str
    records: tuple[str, ...]


class StudyOpened(Event):
    kind = "study_opened"
    study: Study


class StudyClosed(Event):
    """With the record that filled each slot; an abandoned study has none, and no result."""

    kind = "study_closed"
    study: str
    records: tuple[str, ...] = ()
    result: StudyResult | None = None


EVENTS: dict[str, type[Event]] = {event.kind: event for event in Event.__subclasses__()}
