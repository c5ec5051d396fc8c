"""A station's folder as its administrator knows it: settings, commands, and files to get wrong."""

import io
import json
import shutil
import sqlite3
import zlib
from contextlib import closing, redirect_stdout
from datetime import timedelta

import typer

from station.cli._admin._backup import restore
from station.cli._service._keeper import BackupKeeper
from station.cli._service._station import held_to_its_backups
from station.model import StationError, now
from station.settings import Station
from tests.support.blank import store_in


class Premises:
    """Its backups are on a second disk, which is a folder beside its own."""

    def __init__(self, root, name="bench-1", url="sqlite:///station.db", more=""):
        self.folder, self.backups = root / "station", root / "second disk"
        self.config, self.database = self.folder / "station.toml", self.folder / "station.db"
        self._url, self._more, self.ahead = url, more, timedelta()
        if not self.folder.exists():
            self.folder.mkdir(parents=True)
            self.call_it(name)
            store_in(url, name, self.folder)

    def call_it(self, name):
        text = f'station = "{name}"\n[database]\nurl = "{self._url}"\n'
        self.config.write_text(f'{text}[backup]\nfolder = "../second disk"\n{self._more}')

    def store(self):
        """As `run` opens it."""
        store = Station.read(self.config).store(create=True, clock=lambda: now() + self.ahead)
        return held_to_its_backups(store)

    def keeper(self, store):
        return BackupKeeper(Station.read(self.config), store)

    def command(self, command, *arguments, **options):
        """Gives its exit status, and what it said."""
        with redirect_stdout(io.StringIO()) as printed:
            try:
                command(*arguments, config=self.config, **options)
            except typer.Exit as ending:
                return ending.exit_code, printed.getvalue()
            except StationError as error:
                return 2, printed.getvalue() + str(error)
        return 0, printed.getvalue()

    def restore(self, file=None, **options):
        return self.command(restore, file, **options)

    def lose_the_disk(self):
        """Then the manual's first step: the settings come back from the backups."""
        shutil.rmtree(self.folder)
        [settings] = self.backups.glob("*-settings")
        shutil.copytree(settings, self.folder)


def alter(file, *statements):
    """With SQLite's own means, as somebody might who knows it."""
    with closing(sqlite3.connect(file)) as connection, connection:
        triggers = connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for [name] in triggers.fetchall():
            connection.execute(f"DROP TRIGGER {name}")
        for statement in statements:
            assert connection.execute(statement).rowcount, statement


def spoil(file, seq):
    """One bit of that entry's body."""
    with closing(sqlite3.connect(file)) as connection:
        [[body]] = connection.execute("SELECT body FROM journal WHERE seq = ?", (seq,))
    flipped = body[:20] + bytes([body[20] ^ 4]) + body[21:]
    alter(file, f"UPDATE journal SET body = x'{flipped.hex()}' WHERE seq = {seq}")


def flip(file, offset, bit=0):
    with file.open("r+b") as opened:
        opened.seek(offset)
        [byte] = opened.read(1)
        opened.seek(offset)
        opened.write(bytes([byte ^ 1 << bit]))


def event_of(body):
    return json.loads(zlib.decompress(body))
