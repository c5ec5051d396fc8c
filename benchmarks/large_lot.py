"""A lot of 100,000 numbered parts: its page, and the bench meanwhile."""

import multiprocessing
import tempfile
import time
from itertools import count
from pathlib import Path
from statistics import median

from benchmarks.cycle import cycle_times, true_to_life
from benchmarks.figures import Figure
from benchmarks.history import History
from station.model import LotDetails, Role
from station.quality import correct_lot
from station.store import Store
from tests.support import examples
from tests.support.service import Client

PARTS, CYCLES, REPEATS = 100_000, 20, 5
PAGE = "/lot?name=L0"


def open_again_and_again(url):
    with Client(url) as api:
        api.sign_in(Role.QA)
        # Each correction has the lot worked out anew.
        for number in count():
            api.ok("/lot/correction", name="L0", order=f"again {number}", reason="-")
            api.get(url + PAGE).raise_for_status()


def measure(run):
    with tempfile.TemporaryDirectory(dir=run.folder) as folder:
        yield from _measure(run, Path(folder))


def _measure(run, folder):
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        History(store, run.evidence, PARTS, lot_parts=PARTS).write(1)
        store.evaluations.catch_up()
    with true_to_life(folder) as api:

        def opening():
            began = time.perf_counter()
            api.get(api.url + PAGE).raise_for_status()
            return (time.perf_counter() - began) * 1000

        def after_a_change(order):
            with Store("sqlite:///station.db", "bench-1", folder) as store:
                correct_lot(store, store.lots.get("L0"), None, LotDetails(order=order), "-", "qa")
            return opening()

        yield Figure(
            "Opening a lot of 100,000 parts, just after a start", opening(), "ms", most=1000
        )
        anew = median(after_a_change(str(number)) for number in range(REPEATS))
        yield Figure("  when it must be worked out anew", anew, "ms", most=1000)
        idle = list(cycle_times(api, CYCLES))
        spawn = multiprocessing.get_context("spawn")
        (qa := spawn.Process(target=open_again_and_again, args=(api.url,))).start()
        try:
            time.sleep(3)
            busy = list(cycle_times(api, CYCLES))
            assert qa.is_alive(), "one of QA's requests failed"
        finally:
            qa.kill()
        yield Figure(
            "  a cycle while it is worked out without pause", median(busy), "ms", median(idle)
        )
        yield Figure("  the slowest such cycle", max(busy), "ms", max(idle))
        yield Figure("  trips of the watchdog", api.simulator.truth().watchdog_trips, "", most=0)
        api.ok("/setup/tooling/recall", tooling=examples.TOOLING_ID, since="2000-01-01", reason="-")
        api.get("/records?pending=true").raise_for_status()
        yield Figure("  opening it with every part in doubt", opening(), "ms", most=1000)
