"""The station ends while the frame is loaded."""

from contextlib import contextmanager

from tests.support.loaded import PATIENT, under_load
from tests.support.processes import command, new_interpreter, wait_for
from tests.support.service import furnish, running


@contextmanager
def loaded(config, simulator):
    with running(config, simulator) as api:
        api.make_ready()
        with under_load(api) as answer:
            yield api.process, answer


@new_interpreter()
def test_sigterm_releases_and_records(tmp_path, simulator):
    with loaded(furnish(tmp_path, simulator, rules=PATIENT), simulator) as (process, answer):
        process.terminate()
        assert answer.result()["reasons"] == ["station_stopped"]
        assert process.wait() == 0
    assert simulator.truth().state.name == "OPEN"  # After the watchdog it would be FAULT.


def test_a_kill_is_on_record_after_the_restart(tmp_path, simulator, database_url):
    config = furnish(tmp_path, simulator, url=database_url, rules=PATIENT)
    with loaded(config, simulator) as (process, _):
        process.kill()
        wait_for(lambda: simulator.truth().open)
    with running(config, simulator) as api:
        assert [item["outcome"] for item in api.get("/records").json()["items"]] == ["interrupted"]
        assert "no_zero" in [blocker["code"] for blocker in api.get("/bench").json()["blockers"]]
    assert command("audit", "--config", config).returncode == 0
