"""SQLite's WAL-reset race needs a write during another connection's checkpoint. There is none."""

import os
import signal
import sqlite3
import struct
import subprocess
import sys
from contextlib import closing
from random import Random

import pytest

from station.model import JobChosen, TokenChanged, UnavailableError
from station.store import DamagedError, Store
from tests.support.processes import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It reads SQLite's locks")

# The bytes of the -shm file that SQLite locks, from sqlite.org/walformat.html.
WRITING, CHECKPOINTING = 120, 121
BUSY_WRITER = """
import sys
from station.store import Store
database = Store(sys.argv[1], "bench-1").database
while True:
    with database.writing() as connection:
        connection.exec_driver_sql("REPLACE INTO tokens VALUES ('x', hex(randomblob(3e6)), 0)")
"""


def holds(shared_memory, byte):
    import fcntl

    asked = struct.pack("hhqqi", fcntl.F_WRLCK, os.SEEK_SET, byte, 1, 0)
    return (
        struct.unpack("hhqqi", fcntl.fcntl(shared_memory, fcntl.F_GETLK, asked))[0] != fcntl.F_UNLCK
    )


def frozen_in_a_checkpoint(process, shared_memory):
    process.send_signal(signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)
    if holds(shared_memory, CHECKPOINTING) and not holds(shared_memory, WRITING):
        return True
    process.send_signal(signal.SIGCONT)
    return False


def test_sqlite_would_let_a_write_into_a_checkpoint_and_the_store_does_not(store, monkeypatch):
    monkeypatch.setattr("station.store._sql._database.PATIENCE_S", 0.2)
    file, event = store.database.file, TokenChanged(name="erp")
    command = [sys.executable, "-c", BUSY_WRITER, f"sqlite:///{file}"]
    with (
        file.with_name("station.db-shm").open("rb") as shared_memory,
        subprocess.Popen(command) as other,
    ):
        try:
            wait_for(lambda: frozen_in_a_checkpoint(other, shared_memory), "a checkpoint")
            with closing(sqlite3.connect(file, timeout=0)) as plain:
                plain.execute("BEGIN IMMEDIATE")
            with pytest.raises(UnavailableError, match="locked"):
                store.journal.append(event, "test")
        finally:
            other.kill()
    assert store.journal.append(event, "test").seq == 1


def test_a_checkpoint_of_our_other_process_is_no_reason_to_read_the_whole_file(store, monkeypatch):
    monkeypatch.setattr("station.store._sql._file._first_flaw", lambda path: "it was read")
    store.journal.append(JobChosen(), "olga")
    before = store.database.file.stat().st_size
    with Store(store.database.address, store.station) as other:
        other.pictures.add("R", "", b"\xff\xd8\xff" + Random(1).randbytes(5_000_000), "quentin")
    assert store.database.file.stat().st_size > before, "SQLite checkpoints after 4 MB"
    store.journal.append(JobChosen(), "olga")
    os.utime(store.database.file, ns=(0, 0))
    with pytest.raises(DamagedError, match="it was read"):
        store.journal.append(JobChosen(), "olga")
