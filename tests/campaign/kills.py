"""A station in its own process, killed at random moments while it works."""

import random
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import httpx

from simulators import Simulator
from station.store import Filter, Store
from tests.campaign.tally import Tally, random_size
from tests.support import examples
from tests.support.processes import wait_for
from tests.support.rigs import OPENING_MM
from tests.support.service import furnish, running

SPEEDUP = 10
RULES = {"settle_ms": 20, "refresh_ms": 0}
LONGEST_LIFE_S = 1.2
# In the other lives the time counts from the first verdict, or a slow zero would take it all.
FROM_THE_START_SHARE = 0.2


def run(seed, kills, url="sqlite:///station.db", wiring=None):
    chance, tally, sizes, shown = random.Random(seed), Tally(), {}, {}
    with (
        tempfile.TemporaryDirectory() as folder,
        Simulator(seed=seed, speedup=SPEEDUP, wiring=wiring) as simulator,
    ):
        simulator.adjust(**{"opening_mm": OPENING_MM} if wiring else {})
        config = furnish(Path(folder), simulator, url=url, rules=RULES)
        for _ in range(kills):
            with running(config, simulator) as api:
                _live_and_die(api, chance, sizes, shown, tally)
            with suppress(AssertionError):
                wait_for(lambda: simulator.truth().open)
            tally.require(simulator.truth().open, "frames left loaded", f"kills, seed {seed}")
        strokes = simulator.truth().strokes
        with running(config, simulator):
            tally.require(
                simulator.truth().strokes == strokes, "strokes that nobody asked for", "a restart"
            )
        with Store(url, "bench-1", Path(folder)) as store:
            _review(store, sizes, shown, tally, strokes)
    return tally


def _live_and_die(api, chance, sizes, shown, tally):
    name, end = chance.choice(
        [("kill -9", api.process.kill)] * 5 + [("SIGTERM", api.process.terminate)]
    )
    life = chance.uniform(0, LONGEST_LIFE_S * (4 if api.simulator.wiring.rig == "valve" else 1))
    parts = random.Random(chance.random())

    def strike():
        tally.counts["kills with the frame not open"] += not api.simulator.truth().open
        end()

    api.begin()
    if chance.random() > FROM_THE_START_SHARE:
        before = len(shown)
        wait_for(lambda: _work(api, parts, sizes, shown) or len(shown) > before)
    timer = threading.Timer(life, strike)
    timer.start()
    with suppress(httpx.TransportError):
        while True:
            _work(api, parts, sizes, shown)
    timer.join()
    api.process.wait()
    tally.counts[name] += 1


def _work(api, chance, sizes, shown):
    bench = api.get("/bench").json()
    if bench["can_reset"]:
        api.post("/bench/reset")
    elif bench["state"] == "needs_zero":
        api.simulator.put(examples.MANDREL)
        api.post("/bench/zero")
    elif bench["state"] == "ready":
        serial = str(len(sizes))
        sizes[serial] = random_size(chance)
        api.simulator.put(examples.bush(sizes[serial]))
        if (answer := api.post("/bench/measure", json={"serial": serial})).is_success:
            shown[answer.json()["id"]] = answer.json()["outcome"]


def _review(store, sizes, shown, tally, strokes):
    stored = {record.id: record for record in store.records.stream(Filter(kind=None))}
    for record_id, outcome in shown.items():
        kept = record_id in stored and stored[record_id].verdict.outcome == outcome
        tally.require(kept, "shown verdicts missing from the store", record_id)
    for record in stored.values():
        if serial := record.cycle.serial:
            tally.judge(record, sizes[serial], f"kills, part {serial}")
    on_record = sum(map(_most_strokes, stored.values()))
    tally.require(strokes <= on_record, "cycles without a record or a cause", f"{strokes} strokes")
    tally.audit(store)


def _most_strokes(record):
    """A part that was cut short may have been in its second stroke."""
    if not record.cycle.serial:
        return 3
    return 2 if "confirmed" in record.flags or not record.verdict.outcome.judged else 1
