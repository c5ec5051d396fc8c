"""Everything stored that bears on one lot. A `number` is a place in the journal's order."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from station.methods import Setup, set_up_stored
from station.model import (
    Bias,
    Cycle,
    DocumentKind,
    Event,
    Imported,
    Job,
    Loss,
    NotFoundError,
    Verdict,
    Version,
    nearest_version,
    unknown_document,
)

E = TypeVar("E", bound=Event)
_EPOCH = date(1970, 1, 1).toordinal()


def moment(ms: int, offset_min: int) -> datetime:
    return datetime.fromtimestamp(ms / 1000, timezone(timedelta(minutes=offset_min)))


class Measurement(NamedTuple):
    """A cycle on a part. `value` is its first characteristic; `marks`, its flags and reasons."""

    number: int
    id: str
    outcome: str | None
    serial: str | None
    zero: str | None
    job: int
    value: float | None
    marks: str | None
    operator: str
    started_ms: int
    offset_min: int
    grade: str | None = None
    room_below: float | None = None
    room_above: float | None = None

    @property
    def judged(self) -> bool:
        return self.outcome in ("pass", "fail")

    @property
    def started(self) -> datetime:
        return moment(self.started_ms, self.offset_min)

    @property
    def day(self) -> date:
        """The day in the bench's own time zone."""
        return date.fromordinal(_EPOCH + (self.started_ms // 60_000 + self.offset_min) // 1440)

    def shows(self, *codes: str) -> bool:
        return self.marks is not None and any(mark in codes for mark in self.marks.split())


class Zeroing(NamedTuple):
    """A usable zero. `checks` is the ID of the one before, from which it may differ by `limit`.

    `bias` is the error that it shows in the parts before it. Zeros before release 0.3 have none.
    """

    number: int
    id: str
    checks: str | None
    lot: str
    readings: Mapping[str, float]
    limit: float
    drifted: bool
    unbroken: bool
    started: datetime
    flags: frozenset[str] = frozenset()
    bias: Bias | None = None

    def rise_over(self, other: "Zeroing") -> float:
        return round(max(mm - other.readings.get(k, mm) for k, mm in self.readings.items()), 6)

    def distance(self, other: "Zeroing") -> float:
        moves = (abs(mm - other.readings.get(name, mm)) for name, mm in self.readings.items())
        return round(max(moves), 6)


class Verification(NamedTuple):
    """A reading of a check standard that has a verdict."""

    number: int
    cycle: Cycle
    verdict: Verdict


class Setting(NamedTuple):
    """A set-up piece went into the bench, so its press was being set."""

    number: int
    job: int
    started: datetime


class Gap(NamedTuple):
    """Entries that are lost. They came just before entry `number`. Entry `declared` records it."""

    number: int
    loss: Loss
    declared: int


@dataclass(frozen=True)
class AuditEvent(Generic[E]):
    """Any other entry of the journal. Its `key` is the same in every database that holds it.

    For a plant's event, `heard` is the number of the entry with which the lot's bench pulled it.
    """

    number: int
    key: str
    station: str
    actor: str
    time: datetime
    event: E
    heard: int | None = None

    def precedes(self, cycle: Measurement) -> bool:
        """Compares the numbers; for a plant's event, which a bench pulls late, the clocks too."""
        return self.number < cycle.number or bool(self.event.origin and self.time <= cycle.started)

    def came_before(self, other: "AuditEvent[Any]") -> bool:
        """Two events of a plant compare in the plant's order, since a bench pulls in another."""
        ours, theirs = self.event.origin, other.event.origin
        if ours and theirs:
            return (ours.at, ours.seq) < (theirs.at, theirs.seq)
        return self.number < other.number


@dataclass(frozen=True)
class History:
    """Each sequence is oldest first.

    `zeros` has those of other lots too, where they are linked. `verifications` go on to the first
    that was in control after the lot's last part.
    """

    station: str
    name: str
    jobs: Mapping[int, Job]
    measurements: Sequence[Measurement]
    zeros: Sequence[Zeroing]
    verifications: Sequence[Verification]
    audit_events: Sequence[AuditEvent[Any]]
    gaps: Sequence[Gap] = ()
    # The entries with which a job began or ended between its parts.
    job_starts: Sequence[int] = ()
    settings: Sequence[Setting] = ()
    _setups: dict[tuple[Version, Version | None], Setup] = field(default_factory=dict, init=False)

    def of(self, kind: type[E]) -> Sequence[AuditEvent[E]]:
        return self._by_kind.get(kind, ())

    def jobs_of(self, recipe: str) -> dict[int, Job]:
        return {key: job for key, job in self.jobs.items() if job.recipe.id == recipe}

    def versions(self, kind: DocumentKind, name: str) -> list[AuditEvent[Imported]]:
        """Oldest first, with version 1 at place 0. Another stands in for one that is lost."""
        kept = [d for d in self.of(Imported) if (d.event.document, d.event.id) == (kind, name)]
        if not self.gaps:
            return kept
        uses = (used for job in self.jobs.values() for used in job.documents)
        numbers = [ref.version for its_kind, ref in uses if (its_kind, ref.id) == (kind, name)]
        if numbers and not kept:
            raise NotFoundError(unknown_document(kind, name))
        by_number = {each.event.version: each for each in kept}
        last = max([*numbers, *by_number], default=0)
        return [by_number[nearest_version(each, by_number)] for each in range(1, last + 1)]

    def newest(self, kind: DocumentKind, used: Version, before: int) -> Version:
        """The newest version entered `before` that entry, and at least the one `used`."""
        known = [d.event.version for d in self.versions(kind, used.id) if d.number < before]
        return Version(id=used.id, version=max([used.version, *known]))

    def setup(self, recipe: Version, tooling: Version | None = None) -> Setup:
        if (recipe, tooling) not in self._setups:
            tools = self._content(DocumentKind.TOOLING, tooling) if tooling else None
            content = self._content(DocumentKind.RECIPE, recipe)
            self._setups[recipe, tooling] = set_up_stored(content, tools, {})
        return self._setups[recipe, tooling]

    def _content(self, kind: DocumentKind, wanted: Version) -> Mapping[str, Any]:
        return self.versions(kind, wanted.id)[wanted.version - 1].event.content

    @cached_property
    def _by_kind(self) -> Mapping[type[Event], list[AuditEvent[Any]]]:
        kinds = defaultdict(list)
        for entry in self.audit_events:
            kinds[type(entry.event)].append(entry)
        return kinds
