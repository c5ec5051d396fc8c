"""From sending Stop to the frame's controller beginning to release."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from benchmarks.cycle import true_to_life
from benchmarks.figures import Figure, p99
from simulators._controller import Controller
from tests.support.processes import wait_for

STOPS = 200


def measure(run):
    released, release, chance, taken = [], Controller.release, random.Random(1), []

    def noted(controller):
        released.append(time.perf_counter())
        return release(controller)

    with (
        mock.patch.object(Controller, "release", noted),
        true_to_life() as api,
        ThreadPoolExecutor(1) as pool,
    ):
        for _ in range(STOPS):
            api.reach("ready")
            cycle = pool.submit(api.ok, "/bench/measure")
            wait_for(lambda: not api.simulator.truth().open)
            time.sleep(chance.uniform(0, 0.75))
            released.clear()
            began = time.perf_counter()
            api.ok("/bench/stop")
            if cycle.result()["outcome"] == "aborted":
                taken.append((released[0] - began) * 1000)
    assert len(taken) > 0.9 * STOPS
    yield Figure("Stop to release, 99th percentile", p99(taken), "ms", most=50)
