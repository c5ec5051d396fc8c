"""Pulls from the plant what it has for this bench. The plant itself never writes here."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from time import monotonic, sleep

from station.model import (
    Event,
    Imported,
    InputError,
    Message,
    Picture,
    Pictured,
    Subject,
    SubjectKind,
    ToolRecalled,
    say,
    subject_of,
)
from station.replication import Held, parsed, recalls_to_pull, source_of, to_pull
from station.store import WRITE_PAUSE_S, Consignment, Head, Store, pull_accounts

# Names in one transaction. Between two of them the bench can store a cycle.
_AT_A_TIME = 20
_ACCOUNTS_S = 5


class Follower:
    """It keeps what the plant published in memory, so that a poll reads only what is new."""

    def __init__(
        self,
        store: Store,
        service: str | None = None,
        signed_out: Callable[[str], None] = lambda name: None,
    ) -> None:
        self._store, self._wanted, self._signed_out = store, service, signed_out
        self._head: Head | None = None
        self._published: dict[Subject, list[Event]] = defaultdict(list)
        self._due: set[Subject] = set()
        self._own_change: object = None
        self._unflagged: list[tuple[ToolRecalled, str]] = []
        self._accounts_at = -float(_ACCOUNTS_S)
        # What the plant has and this release cannot read.
        self.unreadable: dict[Subject, Message] = {}

    def pull_set_up(self, plant: Store) -> None:
        """Recalls, tooling, recipes and accounts."""
        self._flag()
        pulling, service = self._store.pulling, plant.publishing.service(self._wanted)
        pulling.follow(service)
        has_news = self._read(plant, service)
        if (change := pulling.last_own_change()) != self._own_change:
            self._due |= pulling.own() & self._published.keys()
            self._own_change, has_news = change, True
        if has_news or monotonic() - self._accounts_at > _ACCOUNTS_S:
            for name in pull_accounts(
                self._store.journal, plant.publishing.accounts(), self._published
            ):
                self._signed_out(name)
            self._accounts_at = monotonic()
        due = sorted(self._due, key=lambda each: (each.shelf is not SubjectKind.TOOLING, each))
        for start in range(0, len(due), _AT_A_TIME):
            sleep(WRITE_PAUSE_S if start else 0)
            self._pull(plant, due[start : start + _AT_A_TIME])

    def pull_decisions(self, plant: Store) -> None:
        lots = self._store.pulling_lots
        if (news := plant.publishing.of_lots(lots.bookmark())) and lots.enter(news):
            self._store.evaluations.catch_up(wholly=False, patience_s=1)

    def _read(self, plant: Store, service: str) -> bool:
        if (head := plant.publishing.head(service)) == self._head:
            return False
        known = self._head
        # It may have been put back from a backup, or be another.
        goes_on = known and known.station == service and plant.journal.holds(str(known))
        entries = (
            plant.publishing.set_up(head, known.seq if known and goes_on else 0) if head else []
        )
        events = [entry.handed_down() for entry in entries]
        heard = set() if goes_on else self._store.pulling.sources()
        if not goes_on:
            self._published, self._due, self._own_change = defaultdict(list), set(), None
        for event in events:
            if subject := subject_of(event):
                self._published[subject].append(event)
                if subject.shelf is not SubjectKind.ACCOUNT and source_of(event) not in heard:
                    self._due.add(subject)
        self._head = head
        return True

    def _pull(self, plant: Store, subjects: Sequence[Subject]) -> None:
        held = self._store.pulling.held(subjects)
        consignments = [self._consignment(plant, each, held[each]) for each in subjects]
        if wanted := [each for each in consignments if each.events]:
            for entry in self._store.pulling.enter(wanted):
                if isinstance(entry.event, ToolRecalled):
                    self._unflagged.append((entry.event, entry.actor))
        self._due -= set(subjects)
        self._flag()

    def _flag(self) -> None:
        while self._unflagged:
            self._store.recalls.flag(*self._unflagged[0])
            del self._unflagged[0]

    def _consignment(self, plant: Store, subject: Subject, held: Held) -> Consignment:
        events = to_pull(held, self._published[subject])
        self.unreadable.pop(subject, None)
        try:
            for event in (each for each in events if isinstance(each, Imported)):
                parsed(event.document, event.content)
        except InputError as error:
            self.unreadable[subject] = say(
                "unreadable_document",
                "The plant's “{name}” cannot be read here ({detail}). Upgrade this bench.",
                name=subject.name,
                detail=error,
            )
            events = list(recalls_to_pull(held, held.versions, self._published[subject]))
        return Consignment(subject, len(held.versions), [(x, _picture(plant, x)) for x in events])


def _picture(plant: Store, event: Event) -> Picture | None:
    if isinstance(event, Pictured) and event.digest and (origin := event.origin):
        return plant.publishing.picture(origin.station, origin.seq)
    return None
