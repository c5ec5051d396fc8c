"""The bench's side of the link: sends its journal, and enters what the plant hands back.

The plant's own head says where to go on, so an entry arrives exactly once whatever was lost.
"""

from collections.abc import Callable
from time import monotonic

from station import __version__
from station.methods import parse_stored
from station.model import (
    ConflictError,
    Imported,
    InputError,
    Message,
    Subject,
    ToolRecalled,
    say,
    subject_of,
)
from station.plant._client import PlantClient
from station.plant._link import IDLE_S, Link
from station.store import WRITE_PAUSE_S, BenchReport, Bookmark, Entry, Head, PlantReply, Store

_ASK_EVERY_S, _NOTE_EVERY_S = 1, 5
_PARTED = say(
    "plant_conflict",
    "The plant has another journal under this bench's name: a second bench has that "
    "name, or this one was put back from an old copy. Nothing is sent. Tell the administrator.",
)
OUTDATED = say(
    "plant_outdated",
    "A bench no longer opens the plant's database, so nothing is sent for now. Run “gauge-station "
    "bench add” at the plant. Under [plant], put its url and token in place of database_url and "
    "follow. The bench measures meanwhile, and sends its backlog then.",
)
NO_PLANT = say(
    "no_plant", "This is a bench. Add benches at the plant's service, which has no devices."
)


class Conversation:
    """`signed_out` is told of each account whose sessions the plant ends."""

    def __init__(self, store: Store, signed_out: Callable[[str], None]) -> None:
        self._store, self._signed_out = store, signed_out
        # The end of the plant's copy, once that is known to be the beginning of our journal.
        self._sent: Head | None = None
        self._has_parted = False
        self._mark: Bookmark | None = None
        # Recalls whose records are still to be flagged. One stays here if the database fails.
        self._unflagged: list[tuple[ToolRecalled, str]] = []
        self.unreadable: dict[Subject, Message] = {}

    def send(self, plant: PlantClient, state: str) -> PlantReply:
        """One report, with the next entries."""
        outbox, after, self._sent = self._store.forwarding, self._sent, None
        length = outbox.head().seq
        report = BenchReport(
            station=self._store.station,
            software=__version__,
            state=state,
            length=length,
            after=after,
            entries=outbox.batch_after(after.seq) if after else [],
            has_parted=self._has_parted,
            mark=self._mark,
            unreadable=list(self.unreadable),
        )
        reply = plant.exchange(report)
        self._has_parted = not outbox.continues(reply.head)
        if self._has_parted:
            raise ConflictError(_PARTED)
        self._sent = reply.head
        return reply

    def take(self, reply: PlantReply) -> bool:
        """Enter what the plant handed back. Gives whether it has nothing more."""
        if reply.entries or reply.accounts:
            unread = [entry for entry in reply.entries if not self._can_read(entry)]
            ended = None if unread else self._store.following.enter(reply)
            if ended is None:
                return False
            for name in ended:
                self._signed_out(name)
            for entry in reply.entries:
                if isinstance(entry.event, ToolRecalled):
                    self._unflagged.append((entry.event, entry.actor))
        while self._unflagged:
            self._store.recalls.flag(*self._unflagged[0])
            del self._unflagged[0]
        self._mark = reply.mark or self._mark
        return reply.mark is not None

    def _can_read(self, entry: Entry) -> bool:
        event = entry.event
        try:
            return not isinstance(event, Imported) or bool(parse_stored(event))
        except InputError as error:
            subject = subject_of(event)
            assert subject
            self.unreadable[subject] = say(
                "unreadable_document",
                "The plant's “{name}” cannot be read here ({detail}). Upgrade this bench.",
                name=subject.name,
                detail=error,
            )
            return False


class Forwarder(Link):
    """With no `plant`, the settings are still those of release 0.2.0."""

    name = "plant"
    longest_pause_s = 1.0

    def __init__(
        self, store: Store, plant: PlantClient | None, signed_out: Callable[[str], None]
    ) -> None:
        super().__init__(store)
        self._plant, self._conversation = plant, Conversation(store, signed_out)

    def _serve(self) -> None:
        if not self._plant:
            raise InputError(OUTDATED)
        conversation, noted, next_note_at = self._conversation, self._sent, 0.0
        while not self.stopping.is_set():
            state = self.state
            reply = conversation.send(self._plant, state)
            is_level = conversation.take(reply)
            sent = reply.head.seq
            if is_level or sent != self._sent:  # A plant that refuses entries still tells its head.
                self._progress(sent)
            self._problem = next(iter(conversation.unreadable.values()), self._problem)
            # Only for showing the backlog while the plant is away, so not after every cycle.
            if sent != noted and monotonic() > next_note_at:
                self._store.forwarding.move_cursor(self.name, sent)
                noted, next_note_at = sent, monotonic() + _NOTE_EVERY_S
            if reply.entries:
                self.stopping.wait(WRITE_PAUSE_S)
            if self._look_at_journal() == sent and is_level:
                self._wait_for_news(sent, state)

    def _wait_for_news(self, sent: int, state: str) -> None:
        deadline = monotonic() + _ASK_EVERY_S
        while not self.stopping.wait(IDLE_S):
            if self._look_at_journal() > sent or self.state != state or monotonic() >= deadline:
                return


def catch_up(store: Store, plant: PlantClient) -> int:
    """After a restore, fetch what the plant has and the backup lacks. Gives how many entries."""
    outbox = store.forwarding
    before = outbox.head().seq
    while not outbox.continues((reply := plant.own_entries(outbox.head().seq)).head):
        if not (reply.entries and reply.entries[0].follows(outbox.head())):
            raise ConflictError(_PARTED)
        outbox.receive(reply.entries)
    return outbox.head().seq - before
