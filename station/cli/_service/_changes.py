"""Settings that are saved while the station runs. This is the bench's process's part in that."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import AsyncExitStack, nullcontext
from dataclasses import dataclass, field

from drivers import unrecorded
from station.bench import Examination, Wiring
from station.model import ConflictError, Message, SettingsChanged, new_id, say
from station.runtime.channel import Services
from station.settings import WITHOUT_A_RESTART, Edit, Station
from station.web import BenchSite

_log = logging.getLogger(__name__)


@dataclass
class Start:
    """One start of the station, and the settings that are in force.

    `undone` is the edit that put them back, with the reason. `restart_for` is set as it ends.
    """

    station: Station
    is_the_demo: bool = False
    is_on_trial: bool = False
    undone: tuple[Edit, Message] | None = None
    restart_for: Edit | None = None
    has_served: bool = False
    id: str = field(default_factory=new_id)


class Changes:
    def __init__(self, start: Start, site: BenchSite) -> None:
        self._start, self._site = start, site
        self._one_at_a_time = asyncio.Lock()

    @property
    def services(self) -> Services:
        undone = self._start.undone
        return {
            "examine": self._examine,
            "change_settings": self._change,
            "last_start": lambda: (self._start.id, undone[1] if undone else None),
        }

    async def _examine(self, station: Station) -> list[Examination]:
        async def examine(saved: Wiring) -> list[Examination]:
            wiring = station.wiring()
            recording = nullcontext() if wiring == saved else unrecorded()
            with station.devices_claimed(held=self._start.station.ports), recording:
                return await wiring.examine()

        return await asyncio.shield(await self._site.bench.lend_devices(examine))

    async def _change(self, edit: Edit, sections: Sequence[str], actor: str) -> None:
        restarts = not set(sections) <= set(WITHOUT_A_RESTART)
        if restarts and self._start.is_the_demo:
            raise ConflictError(say("demo_settings", "The demo keeps its own settings for this."))
        async with self._one_at_a_time, AsyncExitStack() as stack:
            if restarts:
                await stack.enter_async_context(self._site.bench.at_rest())
            await asyncio.to_thread(self._store, edit, sections, actor)
            if restarts:
                _log.info("%s has changed the settings, so the station starts anew", actor)
                self._start.restart_for = edit
                self._site.bench.close()

    def _store(self, edit: Edit, sections: Sequence[str], actor: str) -> None:
        """Write the settings, and undo that if the journal cannot record the change."""
        station = self._start.station.with_those_of(edit.station(), sections)
        edit.write()
        try:
            self._site.store.journal.append(SettingsChanged(changes=edit.changes), actor)
        except BaseException:
            edit.reversed.write()
            raise
        self._start.station = station
        self._site.take_up(station)
