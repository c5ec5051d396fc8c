"""All that the web process may ask of the bench. None of it moves the frame."""

from collections.abc import Callable
from functools import partial

from station.bench import Bench, Diagnostics
from station.runtime.channel import Channel, Services
from station.store import Holder, Store
from station.web._access._sessions import Sessions


class BenchLine:
    """The web process's calls to the bench's process."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    async def refresh(self) -> None:
        await self._channel.call("refresh")

    async def diagnostics(self) -> Diagnostics:
        found: Diagnostics = await self._channel.call("diagnostics")
        return found

    async def rename_lot(self, old: str, new: str, write: Callable[[Store], None]) -> None:
        """Has the bench run `write` itself, so that its job and the journal always agree."""
        await self._channel.call("rename_lot", old, new, write)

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
        "rename_lot": lambda old, new, write: bench.rename_lot(old, new, partial(write, store)),
        "note_session": sessions.note,
        "forget": sessions.forget,
        "leave": bench.pedal.leave,
    }
