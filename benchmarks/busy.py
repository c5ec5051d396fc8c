"""The cycle while QA exports a million records, makes certificates, and has ten pages open."""

import multiprocessing
import threading
import time
from datetime import timedelta

from benchmarks.cycle import cycle_times, true_to_life
from benchmarks.figures import Figure, p99
from benchmarks.history import SECONDS_A_PART
from station.model import Role, now
from tests.support.service import Client

CYCLES = 100
PAGES = ("/records", "/lots", "/review", "/process", "/lot?name=L2")
RELOAD_S = 5


def pester(url, since):
    """Five live pages, five that are reloaded again and again, and the two heavy jobs."""

    def repeat(path, pause):
        with Client(url) as api:
            api.sign_in(Role.QA)
            while True:
                with api.stream("GET", url + path, timeout=None) as response:
                    for _ in response.raise_for_status().iter_raw():
                        pass
                time.sleep(pause)

    jobs = [("/api/v1/events", 0)] * 5 + [(page, RELOAD_S) for page in PAGES]
    jobs += [
        (f"/api/v1/export?format=csv&since={since}", 0),
        ("/api/v1/lot/certificate?name=L2", 0),
    ]
    threads = [threading.Thread(target=repeat, args=job, daemon=True) for job in jobs]
    for thread in threads:
        thread.start()
        time.sleep(0.3)
    while all(thread.is_alive() for thread in threads):
        time.sleep(0.1)


def measure(run):
    since = (now() - timedelta(seconds=run.records / 2 * SECONDS_A_PART)).date()
    with true_to_life(run.database(run.records)) as api:
        idle = p99(list(cycle_times(api, CYCLES)))
        # In a process of its own, or its clients would slow the simulator here.
        others = multiprocessing.get_context("spawn").Process(target=pester, args=(api.url, since))
        others.start()
        try:
            time.sleep(6)
            busy = p99(list(cycle_times(api, CYCLES)))
            assert others.is_alive(), "one of QA's requests failed"
        finally:
            others.kill()
        yield Figure("The cycle's 99th percentile while QA is busy", busy, "ms", idle, times=1.05)
        yield Figure("  trips of the watchdog", api.simulator.truth().watchdog_trips, "", most=0)
