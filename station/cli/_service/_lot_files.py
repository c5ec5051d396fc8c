"""A thread that writes a file for each finished lot, for the office to pick up."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from urllib.parse import quote

from station.cli._terminal import write_whole
from station.exchange import FORMATS, FormatName
from station.model import InputError, Message, UnavailableError, say
from station.reports import Export
from station.settings import ExportSettings, Station
from station.store import Filter, Lot, Store

_log = logging.getLogger(__name__)
_LOOK_S, _AT_ONCE = 2.0, 20


class LotFiles:
    def __init__(self, store: Store, station: Station, settings: ExportSettings) -> None:
        self._store, self._settings, self._quality = store, settings, station.settings.quality
        self._folder = station.folder / settings.folder
        self._done_at: int | None = None
        self.problem: Message | None = None

    def begin(self) -> None:
        """Make the folder, only at the start. If it goes missing later, a share is disconnected."""
        with suppress(OSError):
            self._folder.mkdir(exist_ok=True)

    def look(self) -> None:
        last = self._store.journal.last_number()
        due = [] if last == self._done_at else self._store.filed.due(_AT_ONCE)
        try:
            for lot in due:
                self._write(self._store.evaluations.fresh(lot))
        except OSError as error:
            if self.problem is None:
                _log.warning("The export's folder cannot be written: %s", error)
            self.problem = say(
                "export_waits",
                "The lots’ files cannot be written to {folder}. They wait, and are tried again.",
                folder=self._settings.folder,
            )
        else:
            self.problem = None
            self._done_at = None if due else last

    def _write(self, lot: Lot) -> None:
        """A DFQ file holds one recipe. What it cannot hold goes out as CSV, so nothing is lost."""
        form = self._settings.format
        for recipe in lot.summary.recipes if form == "dfq" and lot.summary.recipes[1:] else [None]:
            try:
                self._write_as(form, lot, recipe)
            except InputError as error:
                _log.warning("The lot %s is written as CSV: %s", lot.name, error)
                with suppress(InputError):  # It has no record at all.
                    self._write_as("csv", lot, recipe)
        self._store.filed.note(lot)

    def _write_as(self, form: FormatName, lot: Lot, recipe: str | None) -> None:
        wanted = Filter(lot=lot.name, station=lot.station, recipe=recipe)
        encoding = self._settings.encoding if form == "dfq" else "utf-8"
        chunks = Export(wanted, form, encoding, self._quality).chunks(self._store)
        write_whole(self._path_of(lot, recipe, form), chunks)

    def _path_of(self, lot: Lot, recipe: str | None, form: FormatName) -> Path:
        """Windows takes L1 and l1 for one name, so the later lot's has its number too."""
        alike = (x for x in self._store.lots.alike(lot.name) if x.number < lot.number)
        is_second = any(each.name.casefold() == lot.name.casefold() for each in alike)
        names = (lot.station, lot.name, recipe, str(lot.number) if is_second else None)
        stem = "_".join(_for_a_file(name) for name in names if name)
        return self._folder / f"{stem}.{FORMATS[form].suffix}"


def _for_a_file(name: str) -> str:
    return "".join(each if each.isalnum() or each in "-. " else _escaped(each) for each in name)


def _escaped(sign: str) -> str:
    return "%5F" if sign == "_" else quote(sign, safe="")


@contextmanager
def filing(files: LotFiles, tell: Callable[[Message | None], None]) -> Iterator[None]:
    """It has a thread of its own, since a share that is away may hang for minutes."""
    stopping = Event()

    def follow() -> None:
        files.begin()
        while not stopping.wait(_LOOK_S):
            try:
                files.look()
            except UnavailableError:
                continue
            except Exception:
                _log.exception("The export to a folder had an error")
                stopping.wait(30 * _LOOK_S)
            tell(files.problem)

    Thread(target=follow, name="export", daemon=True).start()
    try:
        yield
    finally:
        stopping.set()
