"""Stop works at the bench's own PC whatever else is wrong; the pedal needs a session."""

import logging
import socket
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import psutil
import pytest

from station.cli._service._logs import logged
from station.model import LogSettings, Role
from station.store import Store
from tests.support import examples
from tests.support.access import caller
from tests.support.in_process import in_process
from tests.support.loaded import PATIENT, under_load
from tests.support.processes import wait_for
from tests.support.service import furnish, running


def sign_out_at_the_terminal(api, name):
    with Store("sqlite:///station.db", "bench-1", api.config.parent) as store:
        store.accounts.end_sessions(name, "test")


@pytest.mark.parametrize("token", [None, "made-up"])
def test_it_needs_no_session_and_then_shows_nothing(tmp_path, simulator, token):
    with in_process(furnish(tmp_path, simulator, rules=PATIENT), simulator) as api:
        api.make_ready()
        with under_load(api) as answer:
            with caller(api, token, remote=True) as far, caller(api, token) as near:
                assert far.post("/api/v1/bench/stop").status_code == 401
                other_site = {"Origin": "http://elsewhere.example"}
                assert near.post("/api/v1/bench/stop", headers=other_site).status_code == 403
                assert simulator.truth().loaded
                stopped = near.post("/api/v1/bench/stop")
            assert (stopped.status_code, stopped.json()) == (200, None)
            assert answer.result()["reasons"] == ["stopped"]
        assert (simulator.truth().loaded, simulator.truth().watchdog_trips) == (False, 0)


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="It lowers the limit of files")
def test_silent_connections_neither_keep_it_out_nor_end_a_request(tmp_path, simulator):
    with running(furnish(tmp_path, simulator, rules=PATIENT), simulator) as api:
        psutil.Process(api.process.pid).rlimit(psutil.RLIMIT_NOFILE, (512, 512))
        api.make_ready()
        with under_load(api) as answer, ExitStack() as silent:
            for _ in range(600):
                address = "127.0.0.1", urlsplit(api.url).port
                silent.enter_context(socket.create_connection(address))
            with caller(api) as near:
                assert near.post("/api/v1/bench/stop", timeout=10).status_code == 200
            assert answer.result()["reasons"] == ["stopped"]
    assert "Too many open files" not in (tmp_path / "logs" / "bench-1.log").read_text("utf-8")


def test_one_source_cannot_flood_the_log(tmp_path):
    with logged(LogSettings(), tmp_path, "bench-1"):
        for number in range(5000):
            logging.getLogger("asyncio").error("Flood %d", number)
        logging.getLogger("station.bench").error("The one that matters")
    log = (tmp_path / "logs" / "bench-1.log").read_text("utf-8")
    assert log.count("Flood") <= 60  # The minute may turn meanwhile.
    assert "No more such this minute" in log
    assert "The one that matters" in log


def test_the_pedal_ends_with_a_session_that_another_process_ended(tmp_path, simulator):
    def parts():
        return [each["operator"] for each in api.get("/records").json()["items"]]

    with in_process(furnish(tmp_path, simulator), simulator, Role.OPERATOR) as api:
        api.make_ready()
        simulator.put(examples.bush(examples.GOOD))
        wait_for(lambda: parts() or simulator.press_start())
        api.sign_in(Role.ADMIN)
        api.reach("ready")
        sign_out_at_the_terminal(api, "olga")
        api.reach("ready")
        before = parts()
        for _ in range(20):
            simulator.press_start()
            api.get("/records")
        api.measure()
        assert parts() == ["ada", *before]


def test_a_connection_that_asks_nothing_is_dropped(tmp_path, simulator, monkeypatch):
    monkeypatch.setattr("station.web._connections._LONGEST_SILENCE_S", 0.2)
    with (
        in_process(furnish(tmp_path, simulator), simulator) as api,
        socket.create_connection(("127.0.0.1", api.base_url.port), timeout=10) as silent,
        suppress(ConnectionResetError),
    ):
        assert silent.recv(1) == b""


def test_the_part_that_it_cut_short_is_asked_for_again_even_after_a_restart(tmp_path, simulator):
    config = furnish(tmp_path, simulator, rules=PATIENT)
    for is_restarted in (False, True):
        with in_process(config, simulator) as api:
            api.make_ready()
            if not is_restarted:
                with under_load(api):
                    api.ok("/bench/stop")
                simulator.adjust(noise_mm=0)
                api.reach("ready")
            assert api.get("/bench").json()["instruction"].startswith("Measure the last part again")
            if is_restarted:
                api.measure(), api.reach("ready")
                assert "again" not in api.get("/bench").json()["instruction"]
