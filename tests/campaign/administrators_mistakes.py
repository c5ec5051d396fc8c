"""What an administrator may do to a bench's files. Each takes a `Day` of administration.py."""

import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

from station.cli._admin._backup import backup
from station.cli._admin._records import export
from station.store import backups_in
from tests.support.premises import alter, flip


def log_of(day):
    return Path(f"{day.database}-wal")


def deletes_the_database(day):
    day.database.unlink()


def deletes_its_log(day):
    log_of(day).unlink()


def deletes_all_but_the_settings(day):
    for path in day.premises.folder.iterdir():
        if path != day.premises.config:
            path.unlink()


def empties_the_database(day):
    day.database.write_bytes(b"")


def cuts_it_short(day):
    content = day.database.read_bytes()
    day.database.write_bytes(content[: day.chance.randrange(len(content) + 1)])


def renames_the_database(day):
    day.database.rename(day.database.with_name("old.db"))


def copies_yesterdays_over_it(day):
    shutil.copyfile(day.root / "yesterday" / "station.db", day.database)


def copies_another_benchs_over_it(day):
    shutil.copyfile(day.other.database, day.database)


def moves_a_backup_into_its_place(day):
    for each in backups_in(day.premises.backups)[:1]:
        shutil.copy(each.path, day.root / "moved.db")
        (day.root / "moved.db").replace(day.database)


def puts_back_a_copy_without_its_log(day):
    shutil.copy(day.database, day.root / "copy.db")
    log_of(day).unlink(missing_ok=True)
    (day.root / "copy.db").replace(day.database)


def puts_yesterdays_folder_back(day):
    shutil.copytree(day.root / "yesterday", day.premises.folder, dirs_exist_ok=True)


def _flips(day, file):
    size = file.stat().st_size
    for _ in range(day.chance.choice([1, 1, 20]) if size else 0):
        flip(file, day.chance.randrange(size), day.chance.randrange(8))


def flips_bits_of_the_database(day):
    _flips(day, day.database)


def flips_bits_of_its_log(day):
    _flips(day, log_of(day))


def flips_bits_of_a_backup_and_deletes_the_database(day):
    for file in day.premises.backups.glob("bench-1-2*"):
        _flips(day, file)
    day.database.unlink()


def flips_bits_of_the_head(day):
    _flips(day, day.premises.folder / "station.head")


def turns_fails_into_passes(day):
    changes = (
        "UPDATE records SET outcome = 'pass', marks = NULL WHERE kind = 'part'",
        "DELETE FROM records WHERE outcome = 'fail'",
    )
    with suppress(sqlite3.Error, UnicodeDecodeError, AssertionError):
        alter(day.database, day.chance.choice(changes))


def deletes_the_backups(day):
    shutil.rmtree(day.premises.backups)


def writes_over_the_database(day):
    day.premises.command(export, "csv", day.database)
    day.premises.command(backup, day.database)


def renames_the_station(day):
    day.premises.call_it("line-2")


def restores_an_old_backup(day):
    for each in backups_in(day.premises.backups)[:1]:
        _restores(day, each.path)


def restores_another_benchs_backup(day):
    _restores(day, backups_in(day.other.backups)[0].path)


def _restores(day, file):
    status, said = day.premises.restore(file, set_aside=True)
    if not status:
        day._write_off(said)


def loses_the_disk(day):
    try:
        day.premises.lose_the_disk()
    except ValueError:  # The backups have gone too, so the settings are written anew.
        day.premises.folder.mkdir()
        day.premises.call_it("bench-1")
        day.give_the_journal_up()


# These can only be made while the station is stopped. Some others are refused while it runs.
OFFLINE = (restores_an_old_backup, restores_another_benchs_backup, loses_the_disk)
MISTAKES = (
    *OFFLINE,
    *(deletes_the_database, deletes_its_log, deletes_all_but_the_settings, deletes_the_backups),
    *(empties_the_database, cuts_it_short, renames_the_database, renames_the_station),
    *(copies_yesterdays_over_it, copies_another_benchs_over_it, moves_a_backup_into_its_place),
    *(puts_back_a_copy_without_its_log, puts_yesterdays_folder_back, writes_over_the_database),
    *[flips_bits_of_the_database] * 3,
    *(flips_bits_of_its_log, flips_bits_of_a_backup_and_deletes_the_database),
    *(flips_bits_of_the_head, turns_fails_into_passes),
)
