"""A station's files are for its owner, and the demo's accounts are for the demo."""

import hashlib
import os
import shutil
import stat
import sys
from pathlib import Path

import pytest

from station.store import Store
from station.store._sql._tables import users
from tests.support.processes import command, serving
from tests.support.service import furnish, running

PLANT_OF_0_2_0 = Path(__file__).parents[1] / "release" / "0.2.0" / "plant"
on_posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def open_to(paths, who):
    return [path.name for path in paths if path.stat().st_mode & who]


@on_posix
def test_new_settings_and_a_new_database_are_the_owners_alone(tmp_path):
    assert command("init", tmp_path).returncode == 0
    with Store("sqlite:///station.db", "bench-1", tmp_path):
        made = [tmp_path / f"station.{each}" for each in ("toml", "db", "db-wal", "db-shm")]
        assert open_to(made, stat.S_IRWXG | stat.S_IRWXO) == []


@on_posix
def test_a_station_shuts_others_out_of_its_older_files_and_of_its_log(tmp_path, simulator):
    older = [config := furnish(tmp_path, simulator), tmp_path / "station.db"]
    for path in older:
        path.chmod(0o664)
    with running(config):
        pass
    assert [stat.S_IMODE(path.stat().st_mode) for path in older] == [0o660] * 2
    logs = [tmp_path / "logs", tmp_path / "logs" / "bench-1.log"]
    assert open_to(logs, stat.S_IRWXG | stat.S_IRWXO) == []


def test_a_badge_of_release_0_2_0_still_works_and_is_no_longer_a_bare_hash(tmp_path):
    found = set()
    for kept in PLANT_OF_0_2_0.rglob("station.sqlite"):
        shutil.copyfile(kept, tmp_path / f"{kept.parent.name}.db")
        with Store(f"sqlite:///{kept.parent.name}.db", kept.parent.name, tmp_path) as store:
            user = store.accounts.by_badge("00412977")
            found.add(user and user.name)
            stored = {row.badge_hash for row in store.database.rows(users.select())}
        assert hashlib.sha256(b"00412977").hexdigest() not in stored
    assert "olga" in found


def test_the_demos_database_is_not_run_as_a_station(tmp_path):
    with serving("demo", "--no-browser", "--no-history", "--port", 0, "--data", tmp_path):
        pass
    (tmp_path / "station.toml").write_text('station = "bench-1"\n[web]\nport = 0\n')
    refused = command("run", cwd=tmp_path)
    assert (refused.returncode, "the demo's database" in refused.stderr) == (2, True)
