"""From sending Stop to the frame's controller beginning to release."""

import multiprocessing
import random
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from benchmarks.cycle import true_to_life
from benchmarks.figures import Figure, p99
from simulators._frames._controller import Controller
from station.model import Role
from tests.support import stress
from tests.support.processes import wait_for
from tests.support.service import Client

STOPS = 200


def stop_times(api):
    released, release, chance, taken = [], Controller.release, random.Random(1), []

    def noted(controller):
        released.append(time.perf_counter())
        return release(controller)

    with mock.patch.object(Controller, "release", noted), ThreadPoolExecutor(1) as pool:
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
    return taken


def keep_busy(url, as_files):
    """Without a pause. Nothing here is whole enough to change the job or to start a cycle."""
    requests = [each for each in stress.requests() if ("?" in each[0]) == as_files]
    with Client(url) as api:
        api.sign_in(Role.ADMIN)
        while True:
            for request in requests:
                assert stress.send(api, *request).status_code < 500
            stress.send_in_crumbs(api, "/api/v1/sessions", stress.IN_THE_WEB_PROCESS)


def measure(run):
    with true_to_life() as api:
        yield Figure("Stop to release, 99th percentile", p99(stop_times(api)), "ms", most=50)
        # In processes of their own, or they would slow the simulator here.
        spawn = multiprocessing.get_context("spawn")
        others = [spawn.Process(target=keep_busy, args=(api.url, each)) for each in (True, False)]
        try:
            for other in others:
                other.start()
            time.sleep(6)
            taken = stop_times(api)
            assert all(other.is_alive() for other in others), "a request failed"
        finally:
            for other in others:
                other.kill()
        note = f"the longest took {max(taken):.0f} ms"
        yield Figure("  while the oddest bodies come in", p99(taken), "ms", most=50, note=note)
        yield Figure("  trips of the watchdog", api.simulator.truth().watchdog_trips, "", most=0)
