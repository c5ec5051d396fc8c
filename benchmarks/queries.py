"""QA's pages and the start-up, with a year of records and with a few days of them."""

import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from statistics import median

import psycopg

from benchmarks.figures import Figure, milliseconds
from benchmarks.history import COIL_LOTS, LOT_PARTS, PRESSES, RECIPES, SECONDS_A_PART, last_coil
from station.model import InputError, Role, User, now
from station.store import Store
from station.store._sql._tables import DERIVED, OF_EVALUATIONS, heads, journal
from tests.support.postgres import Postgres
from tests.support.processes import PROGRAM
from tests.support.service import NAMES, PASSWORD, running

FEW, REPEATS = 20_000, 11
OVERVIEW, COIL, DUE = "The overview", "Containment of one coil", "The list of due checks"
# These read all of a period, or the newest thousands, so they may take longer with more data.
GROWING = (OVERVIEW, "Their totals", "Sorted records", "The list of lots", COIL, DUE)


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
            "first=true&hours=22:00-06:00&outcome=fail",
            "trace=press&value=none",
            "suspect=true",
            "pending=true",
            "tooling=block-34.072",
            "station=bench-1&decision=void",
        ),
    )
    return {
        "Filtered records": [f"/records?{each}" for each in filters],
        "Their totals": [f"/records/totals?{each}" for each in filters],
        "A serial number's history": ["/records?serial=2-500"],
        "A lot's summary": ["/lot?name=L2"],
        "A control chart": [f"/process?recipe={RECIPES[3]}", "/process?lot=L2"],
        "Sorted records": ["/records?sort=value", "/records?recipe=bush-3&sort=-serial"],
        "The list of lots": ["/lots", "/lots?sort=-rejected"],
        "A search": [f"/search?q={words}" for words in ("L2", "2-50", "bush-3", "nothing")],
        COIL: [f"/containment?trace=coil&value={last_coil(parts)}"],
        DUE: ["/api/v1/presses", "/presses"],
        OVERVIEW: [
            f"/overview?days={days}&by={by}" for days in (30, 366) for by in ("part", "shift")
        ],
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
        for table in (heads, journal, *DERIVED, *OF_EVALUATIONS):
            columns = ", ".join(column.name for column in table.c)
            with target.cursor().copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
                for row in source.execute(f"SELECT {columns} FROM {table.name}"):
                    copy.write_row(row)
        for _, definition in indexes:
            target.execute(definition)
        target.execute("SELECT setval('journal_number_seq', (SELECT max(number) FROM journal))")
        target.execute("ANALYZE")


@contextmanager
def serving(folder, url):
    config = folder / "station.toml"
    config.write_text(f'station = "bench-1"\n[web]\nport = 0\n[database]\nurl = "{url}"\n')
    with Store(url, "bench-1", folder) as store, suppress(InputError):
        store.accounts.add(User(name=NAMES[Role.ADMIN], role=Role.ADMIN), PASSWORD, "test")
    began = time.perf_counter()
    with running(config) as api:
        api.start_up = time.perf_counter() - began
        yield api


def in_turn(few, many, paths):
    """Both stations take each request in turn, so that the machine's moods hit them alike."""

    def load(api, path):
        return milliseconds(lambda: api.get(api.url + path).raise_for_status())

    runs = [(load(many, paths[1]), load(few, paths[0])) for _ in range(REPEATS)]
    return (*map(median, zip(*runs, strict=True)), paths[1])


def compare(database, run, urls):
    with (
        serving(run.database(FEW), urls[0]) as few,
        serving(run.database(run.records), urls[1]) as many,
    ):
        yield Figure(f"{database}: start-up and sign-in", many.start_up, "s", few.start_up, most=2)
        assert len(many.get("/presses").json()) == PRESSES
        contained = many.get(f"/containment?value={last_coil(run.records)}")
        assert contained.text.count('"valid"') == COIL_LOTS
        for name, paths in pages(run.records).items():
            rows = [in_turn(few, many, pair) for pair in zip(pages(FEW)[name], paths, strict=True)]
            slowest, steepest = max(rows), max(rows, key=lambda row: row[0] / row[1])
            for taken, baseline, path in dict.fromkeys((slowest, steepest)):
                what = f"{database}: {name.lower()}"
                target = {"most": 300} if name in GROWING else {"times": 2, "most": 200}
                yield Figure(what, taken, "ms", baseline, note=path, **target)


def measure(run):
    line = [*PROGRAM, "--help"]
    yield Figure(
        "--help",
        milliseconds(lambda: subprocess.run(line, capture_output=True, check=True), REPEATS) / 1000,
        "s",
        most=0.3,
    )
    yield from compare("SQLite", run, ["sqlite:///station.db"] * 2)
    with Postgres() as server:
        urls = [server.new_database(), server.new_database()]
        for parts, url in zip((FEW, run.records), urls, strict=True):
            copy_to_postgresql(run.database(parts), url)
        yield from compare("PostgreSQL", run, urls)
