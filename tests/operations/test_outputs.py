"""No command writes its result over a database, a backup or settings."""

import pytest

from station.store import Store
from tests.operations.stations import fill, settings
from tests.release.conftest import gauge_station  # noqa: F401


@pytest.fixture
def run(gauge_station, tmp_path):  # noqa: F811
    settings(tmp_path, "sqlite:///station.db").rename(tmp_path / "bench.conf")
    (tmp_path / "other.toml").write_text("station = 'other'")
    with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
        fill(store)
        store.backups.write(tmp_path / "monday.csv")
    (tmp_path / "link.csv").symlink_to("station.db")
    return lambda line: gauge_station(f"{line} --config bench.conf")


@pytest.mark.parametrize("line", ["export --format csv", "certificate --lot L1", "commission"])
def test_it_is_refused_and_nothing_changes(run, tmp_path, line):
    def files():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}

    before = files()
    for out in (*before, "station.db-wal", f"../{tmp_path.name}/station.db"):
        status, _, error = run(f"{line} --out {out}")
        assert (status, "Choose another name" in error) == (2, True), out
    assert files() == before


def test_an_earlier_export_is_replaced(run, tmp_path):
    (tmp_path / "parts.csv").write_text("old")
    assert run("export --format csv --out parts.csv")[0] == 0
    assert "L1" in (tmp_path / "parts.csv").read_text("utf-8")
