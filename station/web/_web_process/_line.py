"""All that the web process may ask of the bench. None of it moves the frame."""

from collections.abc import Callable, Sequence
from functools import partial

from anyio import from_thread

from station.bench import Bench, Diagnostics, Examination, Recorded, recorded_on
from station.model import Message
from station.runtime.channel import Channel, Services
from station.settings import Edit, Station
from station.store import Holder, Store
from station.web._access._sessions import Sessions


class BenchLine:
    """The web process's calls to the bench's process."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def refresh(self) -> None:
        """Has the bench read the store anew. It blocks, so call it in a route's thread."""
        from_thread.run(self._channel.call, "refresh")

    async def diagnostics(self) -> Diagnostics:
        found: Diagnostics = await self._channel.call("diagnostics")
        return found

    def rename_lot(self, old: str, new: str, write: Callable[[Store], None]) -> None:
        """Has the bench run `write` itself, so that its job and the journal always agree."""
        from_thread.run(self._channel.call, "rename_lot", old, new, write)

    async def recorded_on(self, port: str) -> list[Recorded]:
        found: list[Recorded] = await self._channel.call("recorded_on", port)
        return found

    async def examine(self, station: Station) -> list[Examination]:
        """Has the bench close its ports, and try the devices of these settings as `doctor` does."""
        found: list[Examination] = await self._channel.call("examine", station)
        return found

    async def change_settings(self, edit: Edit, sections: Sequence[str], actor: str) -> None:
        """The station starts anew unless all of these sections can change while it works."""
        await self._channel.call("change_settings", edit, sections, actor)

    async def last_start(self) -> tuple[str, Message | None]:
        """A text that differs at each start, and why saved settings were undone then."""
        found: tuple[str, Message | None] = await self._channel.call("last_start")
        return found

    def note_session(self, token: str, holder: Holder | None) -> None:
        """Tells the bench of a session, so that Stop works even if the database hangs."""
        self._channel.tell("note_session", token, holder)

    def forget(self, name: str) -> None:
        self._channel.tell("forget", name)
        self.leave(name)

    def leave(self, name: str) -> None:
        """Stops the pedal from working in that user's name."""
        self._channel.tell("leave", name)


def bench_services(bench: Bench, store: Store, sessions: Sessions) -> Services:
    """Gives the functions that answer `BenchLine` in the bench's process."""
    return {
        "refresh": bench.refresh,
        "diagnostics": bench.diagnostics,
        "recorded_on": recorded_on,
        "rename_lot": lambda old, new, write: bench.rename_lot(old, new, partial(write, store)),
        "note_session": sessions.note,
        "forget": sessions.forget,
        "leave": bench.pedal.leave,
    }
