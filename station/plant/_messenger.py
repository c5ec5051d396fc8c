"""Tells people of the journal's notices, in order and at least once."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from pydantic import BaseModel

from station.language import Language
from station.model import Message, Noticed, Topic, say
from station.plant._link import IDLE_S, LinkStatus, OutwardLink
from station.store import Entry, Store

TIMEOUT_S = 10
_MOST_COUNTED = 500


class Notice(BaseModel):
    """`text` is all of it in one piece, which is what a chat's webhook shows."""

    id: str
    topic: Topic
    station: str
    at: datetime
    title: str
    detail: str
    link: str | None
    text: str


class Messenger(OutwardLink):
    # A mail server may lock an account that tries a wrong password too often.
    longest_pause_s = 120.0
    at_a_time = 1

    def __init__(self, store: Store, language: Language, address: str | None) -> None:
        super().__init__(store)
        self._language, self._address = language, address
        self._waiting = 0

    def begin(self) -> None:
        """A new link does not send the notices from before it was set up."""
        forwarding = self._store.forwarding
        if not forwarding.cursor(self.name):
            forwarding.begin_cursor(self.name)
        super().begin()

    def try_out(self, actor: str) -> Message:
        trial = Noticed.trial(actor)
        at, name = self._store.clock(), self._store.station
        self._send([self._told(trial, f"{name}:{trial.key}", name, at)])
        return say("sent", "A test message was sent. Check that it has arrived.")

    @property
    def status(self) -> LinkStatus:
        return replace(super().status, backlog=self._waiting)

    @abstractmethod
    def _send(self, notices: Sequence[Notice]) -> None:
        """Send the notices. Raises StationError unless the server accepts them."""

    def _serve(self) -> None:
        forwarding = self._store.forwarding
        while not self.stopping.is_set():
            waiting = forwarding.after(self._sent, _MOST_COUNTED, Noticed.kind)
            self._waiting = len(waiting)
            some = waiting[: self.at_a_time]
            if some:
                self._send([self._notice(entry) for entry in some])
                forwarding.move_cursor(self.name, some[-1].seq)
            self._progress(some[-1].seq if some else self._sent)
            self.stopping.wait(0 if some else 4 * IDLE_S)

    def _notice(self, entry: Entry) -> Notice:
        event = entry.event
        assert isinstance(event, Noticed)
        return self._told(event, entry.message_id, entry.station, entry.time)

    def _told(self, event: Noticed, message_id: str, station: str, at: datetime) -> Notice:
        title, detail = map(self._language.say, (event.headline, event.detail))
        link = self._address and self._address.rstrip("/") + event.page
        return Notice(
            id=message_id,
            topic=event.topic,
            station=station,
            at=at,
            title=title,
            detail=detail,
            link=link,
            text="\n".join(line for line in (title, detail, link) if line),
        )
