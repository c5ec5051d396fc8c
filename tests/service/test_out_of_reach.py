"""Whatever happens to the process of the pages, the bench measures and Stop works."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial

import psutil
import pytest

from station.store import Store
from station.web import WebProcess
from station.web._web_process import _process
from tests.support import forked, stress
from tests.support.access import refusal
from tests.support.loaded import PATIENT, under_load
from tests.support.processes import wait_for
from tests.support.service import furnish, running
from tests.support.workshop import until


@pytest.fixture
def api(tmp_path, simulator):
    with running(furnish(tmp_path, simulator, rules=PATIENT), simulator) as client:
        client.make_ready()
        yield client


def web_process_of(api):
    children = psutil.Process(api.process.pid).children()
    [web] = [each for each in children if "resource_tracker" not in " ".join(each.cmdline())]
    return web


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def evaluated_by_a_worker(api):
    asked = {"kind": "capability", "upper": "4"}
    answer = api.post("/study-file", params=asked, content=b"value\n1\n2\n3\n2")
    return answer.raise_for_status().json()


@contextmanager
def frozen(api):
    web = web_process_of(api)
    # Not in the middle of a write to SQLite, for which a cycle would wait.
    with (
        Store("sqlite:///station.db", "bench-1", api.config.parent) as store,
        store.database.writing(),
    ):
        web.suspend()
    try:
        yield web
    finally:
        with suppress(psutil.NoSuchProcess):  # A killed one may be reaped at any moment.
            web.resume()


def stop_works(api, answer):
    assert api.simulator.truth().loaded
    api.ok("/bench/stop")
    assert answer.result()["reasons"] == ["stopped"]
    truth = api.simulator.truth()
    assert (truth.loaded, truth.watchdog_trips) == (False, 0)


@pytest.fixture
def by_route():
    """Made before the station starts: it takes seconds, in the process that plays the devices."""
    found = {}
    for path, body in stress.requests(files_a_route=2):
        found.setdefault(path.partition("?")[0], []).append((path, body))
    return found


@pytest.mark.long
def test_every_route_with_a_body_while_the_frame_is_loaded(by_route, api):
    assert len(by_route) == len(stress.routes_with_a_body()) > 40
    for route, requests in by_route.items():
        api.reach("ready")
        with under_load(api) as answer:
            statuses = {stress.send(api, *request).status_code for request in requests}
            stop_works(api, answer)
        assert max(statuses) < 500, route
        assert 413 not in statuses, route
    assert "gauge_office_restarts_total 0.0" in api.get(f"{api.url}/metrics").text


def test_a_body_in_crumbs_and_one_too_large_for_the_bench(api):
    with under_load(api) as answer:
        assert stress.send_in_crumbs(api, "/api/v1/sessions", stress.IN_THE_WEB_PROCESS) == 422
        too_large = stress.send(api, "/api/v1/bench/job", b" " * (stress.AT_THE_BENCH + 1))
        assert refusal(too_large) == (413, "too_large")
        stop_works(api, answer)


def test_with_the_web_process_frozen_parts_are_measured_and_stop_works(api):
    with frozen(api):
        record = api.measure()
        assert record["outcome"] == "pass"
        with under_load(api) as answer:
            assert "gauge_office_up 0.0" in api.get(f"{api.url}/metrics").text
            stop_works(api, answer)
    assert api.get(f"/records/{record['id']}").json()["outcome"] == "pass"


def test_a_web_process_that_dies_is_replaced_and_the_cycle_goes_on(api):
    with under_load(api) as answer, ThreadPoolExecutor(1) as pool:
        with frozen(api) as web:
            waiting = pool.submit(api.get, "/records")
            api.get(f"{api.url}/metrics")  # It waits for the web process, so the other has arrived.
            web.kill()
            assert refusal(waiting.result()) == (503, "office_restarted")
        wait_for(lambda: api.get("/records").status_code == 200)
        assert "Load frame" in api.get(f"{api.url}/diagnostics").text
        stop_works(api, answer)
    api.reach("ready")  # The job and its zero are the bench's.
    assert "gauge_office_restarts_total 1.0" in api.get(f"{api.url}/metrics").text
    assert "web process has failed" in (api.config.parent / "logs" / "bench-1.log").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_the_web_process_does_not_outlive_the_station(api, ending):
    evaluated_by_a_worker(api)
    family = [web := web_process_of(api), *web.children(recursive=True)]
    getattr(api.process, ending)()
    wait_for(lambda: all(map(has_ended, family)))


async def _freezing(channel):
    freeze = partial(time.sleep, 600)
    channel.offer({"open": lambda: None, "ping": lambda: None, "freeze": freeze})
    await channel.run()


async def test_a_web_process_that_freezes_is_replaced(monkeypatch):
    if forked.AVAILABLE:  # The test of its death has the new interpreter.
        forked.preload()
        start = WebProcess._start
        monkeypatch.setattr(WebProcess, "_start", lambda web, _: start(web, "forkserver"))
    with WebProcess(_freezing) as web:
        async with web.opened({}):
            first = web.channel
            monkeypatch.setattr(_process, "_MOST_SILENT_WAITS", 2)
            first.tell("freeze")
            await until(lambda: web.channel is not first)
            await web.channel.call("ping")


@pytest.mark.skipif(sys.platform != "linux", reason="Only there are workers forked")
def test_workers_come_even_if_their_fork_server_has_died(api):
    before = evaluated_by_a_worker(api)
    [server] = [x for x in web_process_of(api).children() if "forkserver" in " ".join(x.cmdline())]
    wait_for(lambda: not server.children(), "the worker's end")
    server.kill()
    wait_for(lambda: has_ended(server))
    assert evaluated_by_a_worker(api) == before
