"""The events that the journal records. The class's `kind` is stored with each entry."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any, ClassVar, Literal, Self

from pydantic import AwareDatetime

from station.model._commissioning import Result, RigCheck
from station.model._documents import DocumentKind, Provenance, Version
from station.model._lot import (
    Answer,
    Delivery,
    LotDetails,
    LotState,
    Release,
    Signer,
    TraceCorrection,
)
from station.model._message import Frozen, Message, say
from station.model._nonconformance import Attached, Nonconformance
from station.model._order import WorkOrder
from station.model._record import Characteristic, Cycle, Decision, FrameKind, Job, Verdict, new_id
from station.model._study import Study, StudyResult
from station.model._values import Name, StationName
from station.standards.iso2859 import Severity


class Role(StrEnum):
    OPERATOR = "operator"
    QA = "qa"
    ADMIN = "admin"


class User(Frozen):
    name: Name
    role: Role
    active: bool = True
    # As a certificate names them.
    full_name: Name | None = None
    title: Name | None = None

    def may(self, role: Role) -> bool:
        return self.role in (role, Role.ADMIN)


class Event(Frozen):
    """An event with an `origin` is a bench's copy of an event at its plant."""

    kind: ClassVar[str]
    origin: Provenance | None = None


class Imported(Event):
    kind = "imported"
    document: DocumentKind
    id: str
    version: int
    content: dict[str, Any]

    @property
    def ref(self) -> Version:
        return Version(id=self.id, version=self.version)


class Drafted(Event):
    """A recipe that waits for approval. With no `content`, the last draft ended."""

    kind = "drafted"
    recipe: str
    content: dict[str, Any] | None = None
    based_on: int = 0
    approved: bool = False


class Retired(Event):
    """No new job may use this recipe or tooling; or with `back`, one may again."""

    kind = "retired"
    document: DocumentKind
    id: str
    reason: str
    back: bool = False


class Pictured(Event):
    """A recipe's photograph, for one `step` or for all. It is attached to the entry.

    With no `digest`, the last one was taken away.
    """

    kind = "pictured"
    recipe: str
    step: str = ""
    digest: str | None = None


class AccountChange(StrEnum):
    ADDED = "added"
    ROLE = "role"
    PASSWORD = "password"
    DEACTIVATED = "deactivated"
    REACTIVATED = "reactivated"
    SIGNED_OUT = "signed_out"
    SIGNATURE = "signature"
    PIN = "pin"
    BADGE = "badge"


class AccountChanged(Event):
    """An account was changed. `user` is the account after the change."""

    kind = "account_changed"
    user: User
    change: AccountChange


TokenScope = Literal["read", "orders"]


class TokenChanged(Event):
    kind = "token_changed"
    name: Name
    revoked: bool = False
    scope: TokenScope = "read"


class OrderPosted(Event):
    """It takes the place of any earlier order for its lot."""

    kind = "order_posted"
    order: WorkOrder
    withdrawn: bool = False


class SettingsChanged(Event):
    """Each change is a dotted key, its old text and its new one. A secret's text is only dots.

    They are `undone` if the station could not start with what had been saved.
    """

    kind = "settings_changed"
    changes: tuple[tuple[str, str, str], ...]
    undone: bool = False


class JobChosen(Event):
    """A job began, or with no `job`, ended. `remounted`: the operator mounted the tooling anew."""

    kind = "job_chosen"
    job: Job | None = None
    remounted: bool = False


class Started(Event):
    kind = "started"
    cycle: Cycle


class Finished(Event):
    """A cycle ended. The evidence is attached to the entry.

    `serial` is the part's number, if the operator corrected it during the cycle.
    """

    kind = "finished"
    record: str
    verdict: Verdict
    serial: str | None = None
    # For the tooling's wear. Release 0.2.0 did not say.
    strokes: int = 1


class Suspected(Event):
    """Records in doubt, by drift at a `check`, a recall of `tooling`, or the `ram`'s position."""

    kind = "suspected"
    check: str | None = None
    tooling: str | None = None
    ram: bool = False
    records: tuple[str, ...]


class Acknowledged(Event):
    """The operator has read that the zero moved at this `check`, and set the parts apart."""

    kind = "acknowledged"
    check: str
    parts: int


class StudyOpened(Event):
    kind = "study_opened"
    study: Study


class StudyClosed(Event):
    """`records` has one record for each slot. An abandoned study has none, and no result."""

    kind = "study_closed"
    study: str
    records: tuple[str, ...] = ()
    result: StudyResult | None = None


class Decided(Event):
    kind = "decided"
    records: tuple[str, ...]
    decision: Decision
    reason: str


class LotChanged(Event):
    """A lot belongs to the station that measured it. `head` is that journal's at the time."""

    kind = "lot_changed"
    station: str
    lot: str
    state: LotState
    reason: str | None = None
    head: str
    release: Release | None = None


class LotCorrected(Event):
    """The lot `lot` is called `name` from now on, and joins any lot that has that name."""

    kind = "lot_corrected"
    station: str
    lot: str
    name: str | None = None
    particulars: LotDetails = LotDetails()
    # All the recipes that it requires, if that is corrected.
    requires: tuple[str, ...] | None = None
    trace: tuple[TraceCorrection, ...] = ()
    reason: str


class FindingAnswered(Event):
    """`message` is the finding as QA saw it. `records` are the parts that the answer covers."""

    kind = "finding_answered"
    station: str
    lot: str
    finding: str
    message: Message
    answer: Answer
    reason: str
    records: tuple[str, ...] = ()
    recipe: str | None = None
    concedes: bool = False
    # Only in an answer on a portion of a run: how many of its parts were thrown away, how far it
    # was known to reach, and the earlier findings whose scrap that figure includes.
    scrapped: int | None = None
    portion_parts: int | None = None
    to_the_end: bool = False
    includes: tuple[str, ...] = ()


class FirstOffApproved(Event):
    """The press may run on the set-up that this `check` was of."""

    kind = "first_off_approved"
    station: str
    lot: str
    check: str


class PressNoted(Event):
    """A run's press has `stopped`, or runs again; or had made `count` parts by that `check`."""

    kind = "press_noted"
    station: str
    lot: str
    stopped: bool | None = None
    check: str | None = None
    count: int | None = None


class CertificateIssued(Event):
    """The papers are attached to the entry; `digests` has the SHA-256 of each.

    With no `delivery`, it is that of a release, and is for all that was released.
    """

    kind = "certificate_issued"
    station: str
    lot: str
    number: str
    signer: Signer
    digests: dict[str, str]
    supersedes: str | None = None
    reason: str | None = None
    delivery: Delivery | None = None
    # With a delivery: how many parts the lot's release covered then.
    of_released: int = 0


class DeliveryTakenBack(Event):
    """The parts of the certificate with this `number` never left, or have all come back."""

    kind = "delivery_taken_back"
    station: str
    lot: str
    number: str
    reason: str


class ToolPaperFiled(Event):
    """A calibration certificate, which is attached to the entry."""

    kind = "tool_paper_filed"
    tooling: Version
    file: Attached


class NonconformanceWritten(Event):
    """The whole report as it now stands. If it has gained a file, that is attached to the entry."""

    kind = "nonconformance_written"
    report: Nonconformance


class SamplingResumed(Event):
    """After too many lots were not accepted, the maker has acted. Sampling goes on, tightened."""

    kind = "sampling_resumed"
    recipe: str
    reason: str


class SeveritySet(Event):
    """How strictly all the benches of a plant sample the recipe from now on.

    The plant goes on counting with the lots that opened `after` that entry, or else after this.
    """

    kind = "severity_set"
    recipe: str
    severity: Severity
    after: int = 0


class BenchChange(StrEnum):
    ADDED = "added"
    REVOKED = "revoked"
    # It wrote to the plant's database under release 0.2.0, and has no token yet.
    FOUND = "found"


class BenchChanged(Event):
    kind = "bench_changed"
    name: StationName
    change: BenchChange


class Followed(Event):
    """A bench of release 0.2.0 took its set-up from that `plant`; with none, no longer."""

    kind = "followed"
    plant: str | None = None


class SubjectKind(StrEnum):
    RECIPE = "recipe"
    TOOLING = "tooling"
    ACCOUNT = "account"


class Clashed(Event):
    """Plant and bench have different things of this name. The bench's own stays in force."""

    kind = "clashed"
    shelf: SubjectKind
    name: str
    content: dict[str, Any] = {}


class Yielded(Event):
    """A clash is settled: the plant's version is to replace the bench's own."""

    kind = "yielded"
    shelf: SubjectKind
    name: str


class ClockConfirmed(Event):
    """The clock is right, though earlier entries had `reached` a later time."""

    kind = "clock_confirmed"
    reached: AwareDatetime


class Binned(Event):
    """The failed part went into the reject bin: by its sensor, or by QA's word with a `reason`."""

    kind = "binned"
    record: str
    reason: str | None = None


class Commissioned(Event):
    """The rig went through its acceptance test, or part of it.

    It holds for the `settings` of that digest, and for the `devices` that were registered then:
    a serial number for each kind.
    """

    kind = "commissioned"
    frame: FrameKind
    indicator: str
    load_n: Decimal
    software: str
    checks: tuple[RigCheck, ...]
    settings: str | None = None
    devices: dict[str, str] = {}
    # The chief settings by their keys, for the reader of its report.
    wiring: dict[str, str] = {}

    @property
    def refresh_ms(self) -> int | None:
        """How old a reading can be, if that was measured."""
        return next((each.refresh_ms for each in self.checks if each.refresh_ms), None)

    @property
    def accepted(self) -> bool:
        return all(each.result in (Result.PASSED, Result.NOT_POSSIBLE) for each in self.checks)


class StandardSigned(Event):
    """QA vouches for the value that these `records` gave a check standard under that `recipe`.

    `reference_mm` is the value that QA found by other means, if any.
    """

    kind = "standard_signed"
    standard: Version
    recipe: Version
    value_mm: Decimal
    records: tuple[str, ...]
    reference_mm: Decimal | None = None


class ToolRecalled(Event):
    """The tool was found out of calibration. It was last known good on the day `since`."""

    kind = "tool_recalled"
    tooling: Version
    since: date
    reason: str


class BaselineFrozen(Event):
    """The basis of a chart's control limits. For attributes, `centre` is the share that fails."""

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
    # What was charted, with the record's value of it, unless that is its first characteristic.
    charted: Characteristic | None = None
    # The point on the chart, if that is of several parts: their mean, or the share that failed.
    point: float | None = None


class AlarmAnswered(Event):
    kind = "alarm_answered"
    alarm: str
    cause: str
    action: str


class Loss(Frozen):
    """A run of a station's entries. `hash` is that of the last, which the next one continues."""

    station: str
    first: int
    last: int
    hash: str


class Salvaged(Event):
    """The journal was put together from damaged copies, and none of them had these whole."""

    kind = "salvaged"
    lost: tuple[Loss, ...]


class Topic(StrEnum):
    ALARM = "alarm"
    FINDING = "finding"
    CALIBRATION = "calibration"
    DAMAGE = "damage"
    TEST = "test"


class Noticed(Event):
    """Something that QA is to be told, once for each `key`. `page` is where to look."""

    kind = "noticed"
    topic: Topic
    key: str
    headline: Message
    detail: Message
    page: str

    @classmethod
    def trial(cls, actor: str) -> Self:
        detail = say("test.detail", "{name} asked for it, to see that messages arrive.", name=actor)
        headline = say("test.headline", "A test message")
        return cls(
            topic=Topic.TEST, key=new_id(), headline=headline, detail=detail, page="/diagnostics"
        )


EVENTS: dict[str, type[Event]] = {event.kind: event for event in Event.__subclasses__()}
