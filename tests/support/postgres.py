"""A real PostgreSQL of the system's, with a cluster of its own."""

import atexit
import os
import shutil
import subprocess
import tempfile
import uuid
from functools import cache, cached_property
from pathlib import Path

import psycopg
import pytest

from station.store import Store
from tests.support.processes import free_port

AS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0


def _programs():
    """Debian keeps them off the path, in a folder for each version."""
    if found := shutil.which("pg_ctl"):
        return Path(found).resolve().parent
    if folders := list(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")):
        return max(folders, key=lambda path: float(path.parents[1].name)).parent
    missing = pytest.fail if os.environ.get("CI") else pytest.skip
    return missing("PostgreSQL was not found: install it, or put its pg_ctl on the path")


def _run(folder, program, *arguments):
    subprocess.run(
        [_programs() / program, *arguments, "-D", "data"],
        cwd=folder,
        user="nobody" if AS_ROOT else None,
        stdout=subprocess.DEVNULL,
        check=True,
    )


def _hand_over(folder):
    """PostgreSQL will not run as root."""
    if AS_ROOT:
        for path in (folder, *folder.rglob("*")):
            shutil.chown(path, "nobody")


@cache
def _empty_cluster():
    """Made once, since a copy takes a tenth of the time."""
    folder = Path(tempfile.mkdtemp(prefix="gauge-pg-"))
    atexit.register(shutil.rmtree, folder)
    _hand_over(folder)
    _run(
        folder, "initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"
    )
    return folder / "data"


class Postgres:
    # Set by conftest.py. Benchmarks time a server with its usual settings.
    settings = ()

    def __enter__(self):
        self.bin = _programs()
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="gauge-pg-")), free_port()
        shutil.copytree(_empty_cluster(), self.folder / "data")
        _hand_over(self.folder)
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        settings = ("listen_addresses=127.0.0.1", "unix_socket_directories=''", *self.settings)
        options = " -c ".join((f"-p {self.port}", *settings))
        _run(self.folder, "pg_ctl", "start", "-w", "-l", "log", "-o", options)

    def stop(self):
        if (self.folder / "data" / "postmaster.pid").exists():
            _run(self.folder, "pg_ctl", "stop", "-m", "immediate")

    def new_database(self, *, migrated=False):
        name, template = f"test_{uuid.uuid4().hex}", self._blank if migrated else "template1"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self._url(name)

    @cached_property
    def _blank(self):
        with Store(url := self.new_database(), "blank"):
            return url.rpartition("/")[2]

    def _url(self, name):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{name}"
