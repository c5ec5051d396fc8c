"""A restore: builds a working copy, checks it, and only then touches the station."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from station.cli._terminal import actor, progress
from station.model import InputError, Loss, Salvaged, StationError, UnavailableError, say
from station.plant import OUTDATED, PlantClient, catch_up
from station.settings import Station
from station.store import (
    LATER,
    Head,
    KnownHead,
    Store,
    backups_in,
    extract,
    is_intact,
    recover,
    set_aside,
    set_aside_before,
    unpack,
)

_TO_REPEAT = """
The backup ends at {moment}. Nothing that was done after that is here.
Before anything is measured or released, have these repeated if they came later:
  - recalls of tooling, new calibrations, and changes of recipes;
  - QA's decisions, answers to findings, holds and rejections;
  - releases: their certificates are unknown here, so withdraw them from the customer;
  - deactivated accounts, changed passwords and revoked tokens, which work again.
Parts measured later have no record here, and must be measured again."""

_OF_OTHERS = """\
{folder} also has backups of {names}, which are passed over.
If this station once had such a name, restore that file instead."""

_MAY_BE_LOST = """\
A lost entry may have been a recipe, a calibration, a recall or a decision.
Have QA check these, and enter again what is missing."""


class Restoring:
    def __init__(
        self, station: Station, *, set_aside: bool, salvage: bool, with_plant: bool
    ) -> None:
        self._asks_the_plant = with_plant and station.is_joined
        self._station, self._sets_aside, self._salvages = station, set_aside, salvage
        self._store = station.store(create=True)
        self._stack, self._numbers = ExitStack(), count()

    def run(self, given: Path | None) -> bool:
        """False if the backup is damaged, and nothing was done."""
        store, file = self._store, self._store.database.file
        with closing(store.database), store.claimed(), self._stack:
            scratch = tempfile.TemporaryDirectory(prefix="gauge-restore-")
            self._scratch = Path(self._stack.enter_context(scratch))
            has_a_file = file is not None and file.is_file() and file.stat().st_size > 0
            if not file or (has_a_file and not self._sets_aside):
                store.backups.require_empty()
            if file:  # It is about to be renamed.
                store.database.close()
            candidates = self._candidates(given or store.backups.folder)
            others = list(self._other_copies(candidates[0].parent))
            for backup in candidates:
                copy = self._built(backup, others, is_the_last=backup == candidates[-1])
                if copy:
                    self._put_in(copy, backup)
                    return True
        last_way = "run begin-anew" if self._salvages else "give --salvage to take what is sound"
        print(f"Nothing was restored. Try another backup, or {last_way}.")
        return False

    def accept(self) -> bool:
        """Take the present database for the right one, if it is sound, however short it is."""
        store = Store(self._store.database.address, self._store.station)
        store.backups.folder = self._store.backups.folder
        with closing(store.database), self._stack:
            store.backups.require_data()
            store.backups.bring_up_to_date()  # It locks the database by itself.
            self._stack.enter_context(store.claimed())
            if not _is_sound(store):
                return False
            own = self._as_its_owner(store)
            lacking, ends = self._what_is_lost(own)
            store.backups.note_restore(ends)
            self._note_head(own)
            _report("the present database", own, lacking, ends)
        return True

    def _candidates(self, given: Path) -> list[Path]:
        """In the order to try. If no backup can be read at all, its later entries may be."""
        if not self._salvages:
            return (self._backups_in(given) if given.is_dir() else []) or [given]
        if given.is_dir():
            later = given.glob(f"{self._store.station}-????????T??????Z{LATER}")
            return [*self._backups_in(given), *sorted(later, reverse=True)] or [given]
        beside = given.with_suffix(LATER)
        return [given, *self._without_its_log(given), *([beside] if beside.is_file() else [])]

    def _backups_in(self, given: Path) -> list[Path]:
        """This station's, newest first."""
        found = backups_in(given)
        names = sorted({each.station for each in found})
        if self._store.station in names:
            found = [each for each in found if each.station == self._store.station]
            names.remove(self._store.station)
            if names:
                print(_OF_OTHERS.format(folder=given, names=", ".join(names)))
        elif len(names) > 1:
            problem = say(
                "which_backup",
                "This has backups of several stations: {names}. Name the file.",
                names=", ".join(names),
            )
            raise InputError(problem.at(str(given)))
        return [each.path for each in reversed(found)]

    def _other_copies(self, beside: Path) -> Iterator[Path]:
        """All that may have later entries, or sound ones. The newest come first."""
        folders = {beside.resolve(), self._store.backups.folder.resolve()}
        for backup in sorted((x for folder in folders for x in backups_in(folder)), reverse=True):
            yield from (path for path in (backup.later, backup.path) if path.exists())
        for folder in folders:  # Their backups may be what is lost.
            orphans = (x for x in folder.glob(f"*{LATER}") if not x.with_suffix(".db").exists())
            yield from sorted(orphans, reverse=True)
        file = self._store.database.file
        for old in (file, *set_aside_before(file)) if file else ():
            if old.is_file() and old.stat().st_size:
                yield self._readable(old)
                if self._salvages:
                    yield from map(self._readable, self._without_its_log(old))

    def _built(self, backup: Path, others: list[Path], *, is_the_last: bool) -> Store | None:
        try:
            copy = self._salvaged(backup, others) if self._salvages else self._whole(backup, others)
        except InputError as error:
            if is_the_last:
                raise
            print(error)
            return None
        if not copy:
            print(f"{backup} is damaged.")
        return copy

    def _whole(self, backup: Path, others: list[Path]) -> Store | None:
        """Verdicts are not judged again: a changed rule is not damage."""
        copy = self._unpacked(backup)
        try:
            if not _is_sound(copy):
                return None
        except UnavailableError as error:
            raise _unreadable(backup, error) from None
        added, lost = recover(copy.database, Path(str(copy.database.file)), others)
        _print_losses(lost)
        if added and not lost:
            print(f"Found {added} later entries.")
        return None if lost else copy

    def _salvaged(self, backup: Path, others: list[Path]) -> Store | None:
        if not backup.is_file():
            raise InputError(say("no_backup", "There is no backup here. Check the path."))
        try:  # This brings its accounts to today's format.
            first = Path(str(self._unpacked(backup).database.file))
        except InputError:
            first = backup
        copy = self._stack.enter_context(self._blank())
        added, lost = recover(copy.database, self._readable(first), others)
        if lost and self._asks_the_plant:
            whole = self._stack.enter_context(self._blank(lost[0].station))
            _catch_up(whole, self._station.plant())
            copy = self._stack.enter_context(self._blank())
            others = [*others, Path(str(whole.database.file))]
            added, lost = recover(copy.database, self._readable(first), others)
        if lost:
            _print_losses(lost)
            print(_MAY_BE_LOST)
            own = self._as_its_owner(copy)
            own.journal.append(Salvaged(lost=tuple(lost)), actor())
        return copy if added else None

    def _put_in(self, copy: Store, backup: Path) -> None:
        store, copy = self._store, self._as_its_owner(copy)
        if self._asks_the_plant:
            _catch_up(copy, self._station.plant())
        lacking, ends = self._what_is_lost(copy)
        aside = set_aside(store.database.file, store.clock()) if store.database.file else None
        store.backups.fill_from(copy.database, ends)
        self._note_head(copy)
        if aside:
            print(f"The database that was here is kept as {aside}.")
        _report(str(backup), copy, lacking, ends)

    def _what_is_lost(self, copy: Store) -> tuple[list[Head], datetime | None]:
        """Give the known heads that the copy lacks, and its last time if entries may be lost."""
        own = KnownHead(self._station.head_file).read()
        backed_up = self._store.backups.known_head().read()
        lacking = [head for head in (own, backed_up) if head and not copy.journal.holds(str(head))]
        # If the backups know of more than the station does, its folder is itself an old copy.
        has_all = own and not lacking and own.seq >= (backed_up.seq if backed_up else 0)
        return lacking, None if has_all else copy.journal.last_time()

    def _note_head(self, copy: Store) -> None:
        head = copy.journal.head_of(copy.station)
        for known in (
            KnownHead(self._station.head_file),
            self._store.backups.known_head(copy.station),
        ):
            with suppress(OSError):  # A station that cannot write it has not written it before.
                known.reset(head)

    def _as_its_owner(self, copy: Store) -> Store:
        """A journal keeps the name that it began under, whatever the settings call the station."""
        names = [head.station for head in copy.journal.heads()]
        own = Store(copy.database.address, names[0] if len(names) == 1 else self._store.station)
        self._stack.callback(own.database.close)
        return own

    def _blank(self, station: str | None = None) -> Store:
        url = f"sqlite:///copy-{next(self._numbers)}.db"
        copy = Store(url, station or self._store.station, self._scratch)
        self._stack.callback(copy.database.close)
        return copy

    def _unpacked(self, backup: Path) -> Store:
        copy = self._blank()
        try:
            unpack(backup, copy.database)
        except UnavailableError as error:
            raise _unreadable(backup, error) from None
        except StationError as error:
            raise error.at(str(backup)) from None
        return copy

    def _without_its_log(self, file: Path) -> Iterator[Path]:
        """A backup that was put in a database's place is sound, but for that database's log."""
        if file.is_file() and Path(f"{file}-wal").exists():
            yield Path(shutil.copyfile(file, self._scratch / f"bare-{next(self._numbers)}.db"))

    def _readable(self, file: Path) -> Path:
        if is_intact(file):
            return file
        sound = self._scratch / f"extract-{next(self._numbers)}.db"
        extract(file, sound)
        return sound


def _is_sound(store: Store) -> bool:
    wrong = 0
    with progress("Checking", store.journal.last_number()) as advance:
        for finding in store.verify(advance):
            print(finding)
            wrong += 1
    return not wrong


def _unreadable(backup: Path, error: UnavailableError) -> InputError:
    problem = say(
        "backup_unreadable",
        "This cannot be read as a backup ({detail}). Try an earlier one, or give --salvage.",
        detail=getattr(error.__cause__, "orig", error),
    )
    return InputError(problem.at(str(backup)))


def _catch_up(copy: Store, plant: PlantClient | None) -> None:
    try:
        if not plant:
            raise UnavailableError(OUTDATED)
        with closing(plant):
            print(f"Fetched {catch_up(copy, plant)} entries from the plant.")
    except UnavailableError as error:
        advice = say(
            "plant_needed",
            "Nothing was restored: the plant may have later entries of this bench. "
            "Try again when it answers, or give --without-plant.",
        )
        raise UnavailableError(error.message.at("plant"), advice) from None


def _print_losses(lost: list[Loss]) -> None:
    for each in lost:
        print(f"LOST: entries {each.first} to {each.last} of {each.station}. No copy is sound.")


def _report(source: str, copy: Store, lacking: list[Head], ends: datetime | None) -> None:
    heads = copy.journal.heads()
    print(f"Restored {sum(head.seq for head in heads)} entries from {source}.")
    for head in heads:
        print(f"Head: {head}")
    if not copy.accounts.all():
        print("It has no accounts. Make one with “gauge-station user add”.")
    for known in lacking[:1]:
        print(f"LOST: {known.station} had reached entry {known.seq} here, and this lacks it.")
    if ends:
        print(_TO_REPEAT.format(moment=ends.isoformat(" ", "seconds")))
    elif heads:
        print("It goes up to the last entry that the station wrote.")
