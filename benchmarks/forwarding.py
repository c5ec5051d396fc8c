"""Fifty benches with a backlog, all forwarding to one PostgreSQL."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psycopg

from benchmarks import history
from benchmarks.figures import Figure
from station.model import PlantSettings
from station.plant import Links
from station.store import Filter, Store
from tests.support.postgres import Postgres

BENCHES, PARTS_EACH, PROCESSES = 50, 2000, 2
MADE_PER_SECOND = 15


def measure(run):
    folder = Path(tempfile.mkdtemp(dir=run.folder))
    names = [f"bench-{number}" for number in range(BENCHES)]
    for name in names:
        with Store(f"sqlite:///{name}.db", name, folder) as store:
            history.fill(store, run.evidence, PARTS_EACH)
    with Postgres() as server, ProcessPoolExecutor(PROCESSES) as pool:
        with Store(url := server.new_database(), "plant") as plant:
            began = time.time()
            shares = [
                pool.submit(_forward, folder, names[n::PROCESSES], url) for n in range(PROCESSES)
            ]
            seconds = max(share.result() for share in shares) - began
            arrived = plant.records.counts(Filter()).total()
        with psycopg.connect(url) as connection:
            [size] = connection.execute("SELECT pg_database_size(current_database())").fetchone()
    assert arrived == BENCHES * PARTS_EACH
    yield Figure(
        "Forwarding from 50 benches", arrived / seconds, "records/s", MADE_PER_SECOND, least=1000
    )
    yield Figure("Disk for a record on PostgreSQL", size / arrived / 1000, "kB", most=3)


def _forward(folder, names, url):
    with ExitStack() as stack:
        stores = [
            stack.enter_context(Store(f"sqlite:///{name}.db", name, folder)) for name in names
        ]
        links = [
            stack.enter_context(Links(store, plant=PlantSettings(database_url=url)))
            for store in stores
        ]
        while not all(
            status.connected and not status.backlog for each in links for status in each.statuses()
        ):
            time.sleep(0.05)
        return time.time()
