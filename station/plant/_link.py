"""A link to somewhere else. It has a thread of its own, so no network can hold a cycle up."""

import logging
from abc import ABC, abstractmethod
from dataclasses import dataclass
from threading import Event, Thread

from station.model import Message, StationError, say
from station.store import Store

_log = logging.getLogger(__name__)
BATCH, IDLE_S = 500, 0.25
_FIRST_RETRY_S = 0.25


@dataclass(frozen=True)
class LinkStatus:
    """`backlog` counts journal entries; a cycle makes two."""

    name: str
    connected: bool
    backlog: int
    problem: Message | None


class Link(ABC):
    name: str
    longest_pause_s = 4.0

    def __init__(self, store: Store) -> None:
        self._store = store
        self.state = "starting"
        self.stopping = Event()
        self.thread = Thread(target=self._keep_trying, name=self.name, daemon=True)
        self._sent = self._written = 0
        self._connected = False
        self._problem: Message | None = None

    @property
    def status(self) -> LinkStatus:
        backlog = max(0, self._written - self._sent)
        return LinkStatus(self.name, self._connected, backlog, self._problem)

    def begin(self) -> None:
        self.thread.start()

    @abstractmethod
    def _serve(self) -> None:
        """Connect, and send until told to stop. Raises StationError when it cannot go on."""

    def _progress(self, sent: int) -> None:
        if not self._connected:
            _log.info("The link to %s is up", self.name)
        self._sent, self._connected, self._problem = sent, True, None

    def _look_at_journal(self) -> int:
        self._written = self._store.forwarding.head().seq
        return self._written

    def _keep_trying(self) -> None:
        pause = _FIRST_RETRY_S
        while not self.stopping.is_set():
            try:
                self._sent = self._store.forwarding.cursor(self.name)
                self._look_at_journal()
                self._serve()
            except Exception as error:
                pause = _FIRST_RETRY_S if self._connected else min(2 * pause, self.longest_pause_s)
                self._connected, self._problem = False, self._report(error, self._problem)
                self.stopping.wait(pause)

    def _report(self, error: Exception, known: Message | None) -> Message:
        """Give the error as a message, and log it unless it is the known one."""
        expected = isinstance(error, StationError)
        unexpected = say("internal_error", "The station had an error; see its log.")
        problem = error.message if isinstance(error, StationError) else unexpected
        if known is None or known.code != problem.code:
            _log.warning("The link to %s is down: %s", self.name, problem, exc_info=not expected)
        return problem


class OutwardLink(Link):
    @abstractmethod
    def try_out(self, actor: str) -> Message:
        """Reach the other end once, and say what came of it. Raises StationError if that fails."""
