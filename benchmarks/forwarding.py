"""Fifty benches with a backlog, all sending it over TLS to one plant's service."""

import shutil
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg

from benchmarks import history
from benchmarks.figures import Figure
from station.model import PlantSettings
from station.plant import Links, PlantClient
from station.store import Filter, Store
from tests.support.plants import Plant
from tests.support.postgres import Postgres

BENCHES, PARTS_EACH = 50, 1000
MADE_PER_SECOND = 15


def measure(run):
    folder = Path(tempfile.mkdtemp(dir=run.folder))
    (filled := folder / "filled").mkdir()
    for number in range(BENCHES):
        with Store(f"sqlite:///bench-{number}.db", f"bench-{number}", filled) as store:
            history.fill(store, run.evidence, PARTS_EACH)
    with Postgres() as server:
        url = server.new_database()
        for name, its_url in (("PostgreSQL", url), ("SQLite", "sqlite:///plant.db")):
            rate = _records_a_second(its_url, shutil.copytree(filled, folder / name))
            yield Figure(
                f"50 benches to a plant on {name}", rate, "records/s", MADE_PER_SECOND, least=500
            )
        with psycopg.connect(url) as connection:
            [size] = connection.execute("SELECT pg_database_size(current_database())").fetchone()
    yield Figure(
        "Disk for a record on PostgreSQL", size / (BENCHES * PARTS_EACH) / 1000, "kB", most=3
    )


def _records_a_second(url, folder):
    with Plant(url, folder) as plant, ExitStack() as stack:
        plant.start_service()
        benches = [_bench(stack, plant, f"bench-{number}") for number in range(BENCHES)]
        began = time.perf_counter()
        links = [stack.enter_context(Links(store, plant=client)) for store, client in benches]
        while not all(x.connected and not x.backlog for each in links for x in each.statuses()):
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        with Store(url, "hq", folder) as store:
            assert store.records.counts(Filter()).total() == BENCHES * PARTS_EACH
    return BENCHES * PARTS_EACH / seconds


def _bench(stack, plant, name):
    store = stack.enter_context(Store(f"sqlite:///{name}.db", name, plant.folder))
    store.journal.joined = True
    token = plant.chief.ok("/benches", name=name)["token"]
    settings = PlantSettings(url=plant.qa.url, token=token, ca_file=plant.certificate.name)
    return store, stack.enter_context(closing(PlantClient(settings, plant.folder)))
