"""The page of a lot of 10,000 numbered parts, and the bench beside a lot of 100,000."""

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

LARGE, HUGE, CYCLES, REPEATS = 10_000, 100_000, 20, 5
PAGE = "/lot?name=L0"


def open_again_and_again(url):
    with Client(url) as api:
        api.sign_in(Role.QA)
        # Each correction has the lot worked out anew.
        for number in count():
            api.ok("/lot/correction", name="L0", order=f"again {number}", reason="-")
            api.get(url + PAGE).raise_for_status()


def measure(run):
    for parts, figures in ((LARGE, _openings), (HUGE, _cycles_meanwhile)):
        with tempfile.TemporaryDirectory(dir=run.folder) as name:
            folder = Path(name)
            with Store("sqlite:///station.db", "bench-1", folder) as store:
                History(store, run.evidence, parts, lot_parts=parts).write(1)
                store.evaluations.catch_up()
            with true_to_life(folder) as api:
                yield from figures(api, folder)


def _opening_ms(api):
    began = time.perf_counter()
    api.get(api.url + PAGE).raise_for_status()
    return (time.perf_counter() - began) * 1000


def _after_a_change_ms(api, folder, order):
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        correct_lot(store, store.lots.get("L0"), None, LotDetails(order=order), "-", "qa")
    return _opening_ms(api)


def _openings(api, folder):
    first = _opening_ms(api)
    yield Figure("Opening a lot of 10,000 parts, just after a start", first, "ms", most=1000)
    anew = median(_after_a_change_ms(api, folder, str(number)) for number in range(REPEATS))
    yield Figure("  when it must be evaluated anew", anew, "ms", most=1000)
    api.ok("/setup/tooling/recall", tooling=examples.TOOLING_ID, since="2000-01-01", reason="-")
    yield Figure("  when a recall has put every part in doubt", _opening_ms(api), "ms", most=1000)


def _cycles_meanwhile(api, folder):
    changed = _after_a_change_ms(api, folder, "first")
    yield Figure("Opening a lot of 100,000 parts that must be evaluated anew", changed, "ms")
    idle = list(cycle_times(api, CYCLES))
    spawn = multiprocessing.get_context("spawn")
    qa = spawn.Process(target=open_again_and_again, args=(api.url,))
    qa.start()
    try:
        time.sleep(3)
        busy = list(cycle_times(api, CYCLES))
        assert qa.is_alive(), "one of QA's requests failed"
    finally:
        qa.kill()
    yield Figure("  a cycle while it is evaluated without pause", median(busy), "ms", median(idle))
    yield Figure("  the slowest such cycle", max(busy), "ms", max(idle))
    yield Figure("  trips of the watchdog", api.simulator.truth().watchdog_trips, "", most=0)
    # The bench's own process evaluates the lot that it works on.
    correct = {"name": "L0", "order": "on the bench", "reason": "-"}
    api.ok("/lot/correction", **correct)
    api.begin("L0", customer="Acme")
    api.zero()
    trips = api.simulator.truth().watchdog_trips
    yield Figure("  trips when the bench takes up that lot itself", trips, "", most=0)
