"""Copies this bench's journal to the plant database.

The plant's own head says where to go on, so an entry arrives exactly once whatever was lost.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from time import monotonic

from station.model import ConflictError, InputError, Message, say
from station.plant._follower import Follower
from station.plant._link import BATCH, IDLE_S, Link, LinkStatus
from station.store import Store

_REPORT_S, _FOLLOW_S = 5, 0.4
_PARTED = say(
    "plant_conflict",
    "The plant database has another journal under this bench's name: a second bench has that "
    "name, or this one was put back from an old copy. Nothing is sent. Tell the administrator.",
)


class Forwarder(Link):
    name = "plant"
    longest_pause_s = 1.0

    def __init__(self, store: Store, url: str, follower: Follower | None = None) -> None:
        super().__init__(store)
        self._url, self._follower = url, follower
        self._unfollowed: Message | None = None
        _plant_store(store, url).database.close()  # A wrong url is refused at the start.

    @property
    def status(self) -> LinkStatus:
        status = super().status
        unread = list(self._follower.unreadable.values()) if self._follower else []
        return replace(
            status, problem=status.problem or self._unfollowed or next(iter(unread), None)
        )

    def _serve(self) -> None:
        with _connected(self._store, self._url) as plant:
            reported, noted = (0.0, ""), self._sent
            while not self.stopping.is_set():
                plant.join()  # The plant may have been upgraded meanwhile.
                # First, so that no backlog keeps a recall waiting.
                trouble = self._follow(Follower.pull_set_up, plant)
                sent = forward(self._store, plant)
                self._progress(sent)
                self._unfollowed = trouble or self._follow(Follower.pull_decisions, plant)
                written = self._look_at_journal()
                if monotonic() - reported[0] > _REPORT_S or self.state != reported[1]:
                    reported = monotonic(), self.state
                    plant.forwarding.report(self.state, written)
                    if sent != noted:  # Only for showing the backlog while the plant is away.
                        self._store.forwarding.move_cursor(self.name, noted := sent)
                if sent >= written:
                    self._wait_for_news(sent, reported[1])

    def _follow(self, pull: Callable[[Follower, Store], None], plant: Store) -> Message | None:
        """What went wrong. Records go up whatever becomes of the way down."""
        try:
            if self._follower:
                pull(self._follower, plant)
        except Exception as error:
            return self._report(error, self._unfollowed)
        return None

    def _wait_for_news(self, sent: int, state: str) -> None:
        """An idle bench asks only its own database, unless it follows."""
        deadline = monotonic() + (_FOLLOW_S if self._follower else _REPORT_S)
        while not self.stopping.wait(IDLE_S):
            if self._look_at_journal() > sent or self.state != state or monotonic() > deadline:
                return


def forward(bench: Store, plant: Store) -> int:
    """Send one batch. Gives how far the plant's copy now goes."""
    head = plant.forwarding.head()
    if not bench.forwarding.continues(head):
        plant.forwarding.report_conflict()
        raise ConflictError(_PARTED)
    if entries := bench.forwarding.after(head.seq, BATCH):
        plant.forwarding.receive(entries)
    return head.seq + len(entries)


def catch_up(store: Store, url: str) -> int:
    """After a restore, fetch what the plant has and the backup lacks. Gives how many entries."""
    with _connected(store, url) as plant:
        before = store.forwarding.head()
        if store.forwarding.continues(plant.forwarding.head()):
            return 0
        if not plant.forwarding.continues(before):
            raise ConflictError(_PARTED)
        seq = before.seq
        while entries := plant.forwarding.after(seq, BATCH):
            store.forwarding.receive(entries)
            seq = entries[-1].seq
        return seq - before.seq


def _plant_store(bench: Store, url: str) -> Store:
    plant = Store(url, bench.station)
    if plant.database.file or plant.database.url == bench.database.url:
        problem = say("plant_url", "The plant database is a PostgreSQL other than the bench's own.")
        raise InputError(problem.at("plant.database_url"))
    return plant


@contextmanager
def _connected(bench: Store, url: str) -> Iterator[Store]:
    plant = _plant_store(bench, url)
    with closing(plant.database):
        plant.join()
        yield plant
