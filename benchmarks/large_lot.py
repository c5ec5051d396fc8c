"""A lot of 100,000 numbered parts: its page, and the bench meanwhile."""

import multiprocessing
import time
from statistics import median

from benchmarks.cycle import cycle_times, true_to_life
from benchmarks.figures import Figure, milliseconds
from benchmarks.history import History
from station.model import Role
from station.store import Store
from tests.support import examples
from tests.support.service import Client

PARTS, CYCLES, REPEATS = 100_000, 20, 5
PAGE = "/lot?name=L0"


def open_again_and_again(url):
    with Client(url) as api:
        api.sign_in(Role.QA)
        while api.get(url + PAGE).is_success:
            pass


def measure(run):
    (folder := run.folder / "large-lot").mkdir()
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        History(store, run.evidence, PARTS, lot_parts=PARTS).write(1)
        store.standings.catch_up()
    with true_to_life(folder) as api:

        def opening():
            return milliseconds(lambda: api.get(api.url + PAGE).raise_for_status(), REPEATS)

        yield Figure("Opening a lot of 100,000 parts", opening(), "ms", most=1000)
        idle = list(cycle_times(api, CYCLES))
        spawn = multiprocessing.get_context("spawn")
        (qa := spawn.Process(target=open_again_and_again, args=(api.url,))).start()
        try:
            time.sleep(3)
            busy = list(cycle_times(api, CYCLES))
            assert qa.is_alive(), "one of QA's requests failed"
        finally:
            qa.kill()
        yield Figure("  a cycle while it is opened without pause", median(busy), "ms", median(idle))
        yield Figure("  the slowest such cycle", max(busy), "ms", max(idle))
        yield Figure("  trips of the watchdog", api.simulator.truth().watchdog_trips, "", most=0)
        api.ok("/setup/tooling/recall", tooling=examples.TOOLING_ID, since="2000-01-01", reason="-")
        api.get("/records?pending=true").raise_for_status()
        yield Figure("  opening it with every part in doubt", opening(), "ms", most=1000)
