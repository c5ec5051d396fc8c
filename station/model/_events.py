"""What the journal can say. The class's `kind` is stored with each entry."""

from datetime import date
from enum import StrEnum
from typing import Any, ClassVar

from station.model._documents import DocumentKind, Version
from station.model._message import Frozen
from station.model._record import Cycle, Decision, Job, Verdict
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


class AccountChange(StrEnum):
    ADDED = "added"
    ROLE = "role"
    PASSWORD = "password"
    DEACTIVATED = "deactivated"
    REACTIVATED = "reactivated"
    SIGNED_OUT = "signed_out"


class AccountChanged(Event):
    """With the account as the change left it."""

    kind = "account_changed"
    user: User
    change: AccountChange


class TokenChanged(Event):
    kind = "token_changed"
    name: Name
    revoked: bool = False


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
    """Their zero drifted, as the `check` showed, or their `tooling` was recalled."""

    kind = "suspected"
    check: str | None = None
    tooling: str | None = None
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


class Decided(Event):
    kind = "decided"
    records: tuple[str, ...]
    decision: Decision
    reason: str


class LotState(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    HELD = "held"
    RELEASED = "released"


class LotChanged(Event):
    """A lot belongs to the station that measured it. `head` is that journal's at the time."""

    kind = "lot_changed"
    station: str
    lot: str
    state: LotState
    reason: str | None = None
    head: str


class ToolRecalled(Event):
    """Found out of calibration; it was last known good on the day `since`."""

    kind = "tool_recalled"
    tooling: Version
    since: date
    reason: str


class BaselineFrozen(Event):
    """Control limits follow from these. For attributes, `centre` is the share that fails."""

    kind = "baseline_frozen"
    recipe: str
    characteristic: str
    centre: float
    sigma: float
    parts: int


class AlarmRaised(Event):
    kind = "alarm_raised"
    id: str
    recipe: str
    lot: str
    record: str
    rule: int
    blocking: bool = False


class AlarmAnswered(Event):
    kind = "alarm_answered"
    alarm: str
    cause: str
    action: str


EVENTS: dict[str, type[Event]] = {event.kind: event for event in Event.__subclasses__()}
