"""How soon benches agree with their plant."""

import tempfile
import time
from pathlib import Path

from benchmarks.figures import Figure
from station.store import Store
from tests.support import examples
from tests.support.meeting import disagreements, fall_apart
from tests.support.plants import Plant
from tests.support.postgres import Postgres
from tests.support.processes import wait_for

RUNS, RECIPES = 5, 2000


def seconds_to_agree(folder):
    with Postgres() as database, Plant(database.new_database(), folder) as plant:
        sessions = fall_apart(plant, database)
        plant.cables["bench-1"].plugged = True
        began = time.perf_counter()
        wait_for(lambda: not list(disagreements(plant, sessions)))
        return time.perf_counter() - began


def seconds_to_set_up(folder):
    with Postgres() as database, Plant(database.new_database(), folder) as plant:
        plant.start_service()
        api = plant.add_bench("bench-1")
        with Store(plant.url, "hq") as store:
            store.documents.add([examples.recipe(id=f"R{n:04}") for n in range(RECIPES)], "test")
        began = time.perf_counter()
        while api.get(f"/setup/recipes/versions?id=R{RECIPES - 1}").status_code != 200:
            time.sleep(0.5)
        return time.perf_counter() - began


def measure(run):
    def in_a_folder(work):
        with tempfile.TemporaryDirectory(dir=run.folder) as folder:
            return work(Path(folder))

    slowest = max(in_a_folder(seconds_to_agree) for _ in range(RUNS))
    yield Figure("Three benches agree with their plant", slowest, "s", most=5)
    yield Figure(f"A bench takes {RECIPES:,} recipes", in_a_folder(seconds_to_set_up), "s")
