"""Start to verdict, as a client sees it, on the simulator at true speed and baud rate."""

import asyncio
import math
import random
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from benchmarks.figures import Figure
from simulators import Simulator
from simulators._physics._pieces import CREEP_MM, CREEP_TIME_S, Fixture
from simulators._physics._ram import BUILD_S, OPEN_GAP_MM, UNLOAD_S
from station.model import Rules
from station.settings import Station
from tests.rigs.engineer import commission_on
from tests.support import examples
from tests.support.service import furnish, running

CYCLES, NEAR_A_LIMIT = 60, 34.0445
# `1\r` out and `01A+0000.123\r` back, at ten bits a byte and 9600 baud.
READING_MS = 15 * 10 / 9.6


@contextmanager
def true_to_life(folder=None, more=()):
    """A commissioned station with its default settings, verified and ready to measure."""
    with tempfile.TemporaryDirectory() as scratch, Simulator() as simulator:
        rules = {"check_after_parts": 10_000}
        documents = [examples.usual_recipe(), examples.tooling(), examples.standard(), *more]
        config = furnish(folder or Path(scratch), simulator, rules=rules, documents=documents)
        config.write_text(config.read_text().replace("poll_ms = 10\ntimeout_ms = 1000\n", ""))
        station = Station.read(config)
        with station.store() as store:
            asyncio.run(commission_on(simulator, store, station.wiring()))
        with running(config, simulator) as api:
            api.begin(f"timing {time.time()}")
            api.zero()
            assert api.verify()["outcome"] == "pass"
            yield api


def cycle_times(api, cycles):
    """Sizes vary, since how soon a reading settles depends on where it lies between two digits."""
    chance = random.Random(1)
    for _ in range(cycles):
        api.reach("ready")
        api.simulator.put(examples.bush(examples.GOOD + chance.uniform(-0.005, 0.005)))
        began = time.perf_counter()
        record = api.ok("/bench/measure")
        yield (time.perf_counter() - began) * 1000
        assert record["outcome"] == "pass", record


def floor_ms():
    """Travel, build-up, settling, unloading, and three readings that nothing else can overlap.

    Settling is the creep coming within the band, and then the time over which readings must agree.
    The readings are the first, the last of the settling, and the one after unloading.
    """
    travel_mm = OPEN_GAP_MM - Fixture(examples.BLOCK, examples.bush(examples.GOOD)).gap_mm()
    creep_s = CREEP_TIME_S * math.log(CREEP_MM / float(Rules().settle_band_mm))
    moving_s = travel_mm / 10 + BUILD_S + creep_s + UNLOAD_S
    return moving_s * 1000 + Rules().settle_ms + 3 * READING_MS


def measure(run):
    with true_to_life() as api:
        taken = median(cycle_times(api, CYCLES))
        api.reach("ready")
        began = time.perf_counter()
        assert "confirmed" in api.measure(NEAR_A_LIMIT)["flags"]
        twice = (time.perf_counter() - began) * 1000
    yield Figure("Start to verdict", taken, "ms", floor_ms(), times=1.02)
    yield Figure("  for a pass so near a limit that it gets a second stroke", twice, "ms")
