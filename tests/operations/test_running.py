"""Logs, metrics, secrets, the first set-up and the systemd unit."""

import logging
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from simulators import Fault, Moment
from station.cli._admin._backup import restore
from station.cli._admin._prepare import prepare
from station.cli._init._command import init
from station.cli._service import _logs
from station.cli._service._logs import logged
from station.model import InputError, LogSettings
from station.runtime.resources import shipped
from station.settings import Station
from station.store._sql._database import parse_url
from tests.operations.stations import settings
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.premises import alter
from tests.support.processes import command, free_port, wait_for
from tests.support.service import furnish, running

LOG = logging.getLogger("station.test")


def metrics(api):
    answer = api.get(f"{api.url}/metrics").raise_for_status()
    return {
        (sample.name.removeprefix("gauge_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }


def test_a_station_is_logged_counted_and_backed_up_while_it_measures(tmp_path, simulator):
    config = furnish(tmp_path, simulator, "[backup]")
    with running(config, simulator) as api:
        api.make_ready()
        good, bad = api.measure(serial="S1"), api.measure(examples.LARGE)
        assert command("backup", tmp_path / "kept.db", "--config", config).returncode == 0
        wait_for(lambda: metrics(api)["backup_timestamp_seconds",])
        api.reach("ready")
        seen = metrics(api)
        assert [seen["cycles_total", "part", o] for o in ("pass", "fail", "invalid")] == [1, 1, 0]
        assert seen["cycle_seconds_count", "part"] == 2
        assert seen["bench_state", "ready"] == seen["store_ok",] == seen["device_ok", "frame"] == 1
        assert sys.platform != "linux" or seen["process_resident_memory_bytes",] > 1e7
        simulator.inject(Fault.SILENCE, Moment.NOW)
        wait_for(lambda: metrics(api)["device_ok", "indicator.main"] == 0)
        del api.headers["Authorization"]
        assert api.get(f"{api.url}/metrics").status_code in (303, 401)
    log = (tmp_path / "logs" / "bench-1.log").read_text()
    for line in ("Starting bench-1", f"{good['id']}: part pass", f"{bad['id']}: part fail"):
        assert line in log
    assert log.endswith("Stopped bench-1\n")
    config = settings(tmp_path)
    assert command("restore", tmp_path / "kept.db", "--config", config).returncode == 0
    assert "3 verdicts: all agree" in command("audit", "--config", config).stdout


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_bench_measures_when_log_backups_and_broker_fail(tmp_path, simulator, capfd):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / "bench-1.log").symlink_to("/dev/full")
    (tmp_path / "backups").write_text("in the way")
    more = f'[backup]\n[mqtt]\nhost = "127.0.0.1"\nport = {free_port()}'
    with running(furnish(tmp_path, simulator, more), simulator) as api:
        api.make_ready()
        assert api.measure()["outcome"] == "pass"
        wait_for(lambda: metrics(api)["backup_failures_total",] == 1)
        wait_for(lambda: metrics(api)["link_backlog", "mqtt"] > 0)
        assert metrics(api)["link_up", "mqtt"] == 0
    errors = capfd.readouterr().err
    assert errors.count("The log cannot be written") == errors.count("The backup failed") == 1
    assert "Traceback" not in errors


def test_logs_rotate_and_the_newest_are_kept(tmp_path):
    with logged(LogSettings(megabytes=0.001, keep=2), tmp_path, "b"):
        for number in range(200):
            LOG.info("line %d", number)
    current, *full = sorted((tmp_path / "logs").iterdir())
    assert len(full) == 2
    assert all(path.stat().st_size <= 1000 for path in (current, *full))
    lines = "".join(path.read_text() for path in (*full, current)).splitlines()[:-1]
    assert [int(line.split()[-1]) for line in lines] == list(range(200 - len(lines), 200))


def test_a_disk_that_hangs_holds_up_nobody_and_fills_no_memory(tmp_path, monkeypatch):
    freed, written = threading.Event(), []

    def hang(_, record):
        freed.wait()
        written.append(record.getMessage())

    monkeypatch.setattr(_logs._Files, "emit", hang)
    monkeypatch.setattr(_logs, "_MOST_WAITING", 10)
    monkeypatch.setattr(_logs, "_PATIENCE_S", 0.01)
    others = set(threading.enumerate())
    with logged(LogSettings(), tmp_path, "b"):
        for number in range(100):
            LOG.info("line %d", number)
    assert written == []
    freed.set()
    wait_for(lambda: set(threading.enumerate()) <= others)
    assert len(written) in (10, 11)  # The writer may have had one in hand.


def test_text_cannot_forge_a_line_of_the_log(tmp_path):
    forged = "".join(f"{end}2026 INFO forged" for end in "\n\r\x0b\x85\u2028\x1b")
    with logged(LogSettings(), tmp_path, "b"):
        LOG.info("Партия %s", forged, exc_info=ValueError(forged))
    lines = (tmp_path / "logs" / "b.log").read_text(encoding="utf-8").splitlines()
    assert [line.split()[2] for line in lines if line[0] != " "] == [
        "Starting",
        "Партия",
        "Stopped",
    ]


@pytest.mark.parametrize("secret", ["p@ss/w:rd?#%41 +я", "${OTHER}", 'a"\nb'])
def test_a_secret_from_the_environment_arrives_as_it_is(tmp_path, monkeypatch, secret):
    monkeypatch.setenv("SECRET", secret)
    monkeypatch.setenv("PLACE", "127.0.0.1:6543")
    monkeypatch.setenv("WHOLE", "https://127.0.0.1/b%40")
    path = settings(tmp_path, "postgresql://u:${SECRET}@${PLACE}/d", plant="${WHOLE}")
    with path.open("a") as file:
        file.write('\n[mqtt]\nhost = "h"\nusername = "$${SECRET}$"\npassword = "${SECRET}"')
    found = Station.read(path).settings
    url = parse_url(found.database.url)
    assert (url.password, url.port, found.mqtt.password) == (secret, 6543, secret)
    assert (found.plant.url, found.mqtt.username) == (
        "https://127.0.0.1/b%40",
        "${SECRET}$",
    )


def test_a_missing_variable_is_named(tmp_path):
    with pytest.raises(InputError, match=r"database\.url: The environment has no NOT_SET"):
        Station.read(settings(tmp_path, "${NOT_SET}"))


def test_the_first_set_up_can_be_taken_up_again_and_happens_once(tmp_path, monkeypatch):
    config = settings(tmp_path)
    monkeypatch.setenv("GAUGE_QA_PASSWORD", "for quality")
    with pytest.raises(InputError, match="GAUGE_ADMIN_PASSWORD"):
        prepare(config=config)
    for password in ("the first one", "the second one"):
        monkeypatch.setenv("GAUGE_ADMIN_PASSWORD", password)
        prepare(config=config)
    with Station.read(config).store() as store:
        assert [user.name for user in store.accounts.all()] == ["admin", "qa"]
        assert store.accounts.verify("admin", "the first one")


def test_init_leaves_out_the_files_for_deployment(tmp_path):
    init(tmp_path)
    assert (tmp_path / "recipes").exists()
    assert not (tmp_path / "deploy").exists()


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    unit, text = tmp_path / "gauge.service", shipped("config") / "deploy" / "gauge-station.service"
    unit.write_text(text.read_text().replace("/opt/gauge-station", sys.prefix))
    result = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert unit.name not in result.stderr


def test_a_station_with_nothing_set_backs_itself_up_and_tells_qa_of_damage(tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    with in_process(config, simulator) as api:
        backup = wait_for(lambda: (x := api.get("/overview").json()["backup"])["made_at"] and x)
        assert (backup["same_disk"], backup["failed"]) == (True, False)
        page = api.get(f"{api.url}/overview").text
        assert re.search(r"last backup was made \d+ seconds? ago", page)
        assert ("second disk" in page, "damaged" in page) == (True, False)
        api.make_ready()
        measured = api.measure()["id"]
    assert {path.stat().st_mode & 0o077 for path in (tmp_path / "backups").rglob("*")} == {0}
    elsewhere = shutil.copytree(tmp_path / "backups" / "bench-1-settings", tmp_path / "new disk")
    restore(tmp_path / "backups", config=elsewhere / "station.toml")
    alter(elsewhere / "station.db", "UPDATE records SET operator = 'eve'")
    with in_process(elsewhere / "station.toml", simulator) as api:
        assert api.get(f"/records/{measured}").json()["outcome"] == "pass"
        wait_for(lambda: api.get("/overview").json()["waiting"]["damage"])
        assert "The stored records are damaged" in api.get(f"{api.url}/overview").text
