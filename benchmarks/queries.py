"""QA's pages and the start-up, with a year of records and with a few days of them."""

import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from datetime import timedelta

import psycopg

from benchmarks.figures import Figure, milliseconds
from benchmarks.history import LOT_PARTS, RECIPES, SECONDS_A_PART
from station.model import InputError, Role, User, now
from station.store import Store
from station.store._tables import DERIVED, heads, journal
from tests.support.postgres import Postgres
from tests.support.processes import PROGRAM
from tests.support.service import NAMES, PASSWORD, running

FEW, REPEATS = 20_000, 9


def pages(parts):
    """By what they show. They ask for the oldest data, and for what does not exist."""
    early = (now() - timedelta(seconds=(parts - 6 * LOT_PARTS) * SECONDS_A_PART)).date()
    filters = (
        *("", "lot=L2", "recipe=bush-3", "operator=ona", "outcome=fail", "outcome=interrupted"),
        *(f"until={early}", f"since={early}&until={early}", "since=2001-01-01", "since=2999-01-01"),
        *(
            "recipe=bush-3&operator=olga",
            "recipe=bush-3&outcome=invalid",
            "operator=ona&outcome=aborted",
        ),
        *(
            f"recipe=bush-3&operator=ona&outcome=fail&until={early}",
            "lot=L2&outcome=fail",
            "cursor=500",
        ),
        *(
            "kind=zero",
            "kind=study",
            "suspect=true",
            "tooling=block-34.072",
            "station=bench-1&decision=void",
        ),
    )
    return {
        "Filtered records": [f"/records?{each}" for each in filters],
        "A serial number's history": ["/records?serial=2-500"],
        "A lot's summary": ["/lot?name=L2"],
        "A control chart": [f"/process?recipe={RECIPES[3]}", "/process?lot=L2"],
    }


def copy_to_postgresql(folder, url):
    with (
        Store(url, "bench-1"),
        psycopg.connect(url) as target,
        closing(sqlite3.connect(folder / "station.db")) as source,
    ):
        # Building the indexes afterwards is much quicker than keeping them up.
        plain = (
            "SELECT indexname, indexdef FROM pg_indexes "
            "WHERE tablename IN ('records', 'journal') AND indexname NOT LIKE '%pkey'"
        )
        indexes = target.execute(plain).fetchall()
        for name, _ in indexes:
            target.execute(f"DROP INDEX {name}")
        for table in (heads, journal, *DERIVED):
            columns = ", ".join(column.name for column in table.c)
            with target.cursor().copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
                for row in source.execute(f"SELECT {columns} FROM {table.name}"):
                    copy.write_row(row)
        for _, definition in indexes:
            target.execute(definition)
        target.execute("SELECT setval('journal_number_seq', (SELECT max(number) FROM journal))")
        target.execute("ANALYZE")


def timings(folder, url, parts):
    config = folder / "station.toml"
    config.write_text(f'station = "bench-1"\n[web]\nport = 0\n[database]\nurl = "{url}"\n')
    with Store(url, "bench-1", folder) as store, suppress(InputError):
        store.accounts.add(User(name=NAMES[Role.ADMIN], role=Role.ADMIN), PASSWORD, "test")
    began = time.perf_counter()
    with running(config) as api:
        start_up = time.perf_counter() - began

        def load(path):
            return milliseconds(lambda: api.get(api.url + path).raise_for_status(), REPEATS)

        return start_up, {name: list(map(load, paths)) for name, paths in pages(parts).items()}


def compare(database, few, many, parts):
    yield Figure(f"{database}: start-up and sign-in", many[0], "s", few[0], most=2)
    for name, paths in pages(parts).items():
        rows = list(zip(many[1][name], few[1][name], paths, strict=True))
        slowest, steepest = max(rows), max(rows, key=lambda row: row[0] / row[1])
        for taken, baseline, path in dict.fromkeys((slowest, steepest)):
            yield Figure(
                f"{database}: {name.lower()}", taken, "ms", baseline, times=2, most=200, note=path
            )


def measure(run):
    line = [*PROGRAM, "--help"]
    yield Figure(
        "--help",
        milliseconds(lambda: subprocess.run(line, capture_output=True, check=True), REPEATS) / 1000,
        "s",
        most=0.3,
    )
    sizes = (FEW, run.records)
    results = [timings(run.database(parts), "sqlite:///station.db", parts) for parts in sizes]
    yield from compare("SQLite", *results, run.records)
    with Postgres() as server:
        urls = {parts: server.new_database() for parts in sizes}
        for parts, url in urls.items():
            copy_to_postgresql(run.database(parts), url)
        results = [timings(run.database(parts), url, parts) for parts, url in urls.items()]
    yield from compare("PostgreSQL", *results, run.records)
