"""The database and the clock fail under a working station."""

import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from station.model import now
from tests.campaign.computer import clock_set_back
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.postgres import Postgres
from tests.support.processes import command, wait_for
from tests.support.service import furnish, running

PATIENT = examples.QUICK_RULES | {"settle_timeout_ms": 60_000}


def survives(api, fail, mend):
    """The fault strikes under load. Nothing is shown, nothing moves, and nothing is lost."""
    simulator = api.simulator
    api.make_ready()
    simulator.adjust(noise_mm=0.2)
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(api.post, "/bench/measure")
        wait_for(lambda: simulator.truth().loaded)
        fail()
        simulator.adjust(noise_mm=0)
        assert answer.result().status_code == 503
    bench = api.get("/bench").json()
    assert (bench["last"], bench["blockers"][0]["code"]) == (None, "store_unavailable")
    assert api.post("/bench/measure").status_code == 503
    api.ok("/bench/stop")
    assert (simulator.truth().strokes, simulator.truth().loaded) == (4, False)
    mend()
    assert api.measure()["outcome"] == "pass"
    assert [item["reasons"] for item in api.get("/records").json()["items"]] == [[], ["not_stored"]]
    assert command("audit", "--config", api.config).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's prlimit")
def test_a_disk_that_takes_no_more(tmp_path, simulator):
    import resource

    with running(furnish(tmp_path, simulator, rules=PATIENT), simulator) as api:

        def limit(size):
            resource.prlimit(api.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

        survives(api, lambda: limit(1), lambda: limit(resource.RLIM_INFINITY))


def test_a_database_server_that_goes_away(tmp_path, simulator):
    with Postgres() as server:
        config = furnish(tmp_path, simulator, url=server.new_database(), rules=PATIENT)
        with in_process(config, simulator) as api:
            survives(api, server.stop, server.start)


async def test_a_clock_set_back_revives_no_calibration(shop):
    yesterday = now().date() - timedelta(days=1)
    shop.store.documents.add([examples.tooling(calibration_due=yesterday)], "test")
    await shop.begin()
    await shop.blocked_by("calibration_overdue", "no_zero")
    with clock_set_back(shop.store):
        assert "calibration_overdue" in shop.blockers
