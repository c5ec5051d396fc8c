"""What each release stored and named is still understood."""

import csv
import json
import shutil
from datetime import datetime
from pathlib import Path

import pytest

from station.store import Store
from tests.operations.stations import settings
from tests.release.answers import hold
from tests.release.surface import names
from tests.support.service import PASSWORD

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/station.sqlite"))
WORDING = {"message", "label", "text", "colour_name"}
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def values(row):
    """Sentences may be reworded, and a time may be told in another zone."""
    return {
        key: datetime.fromisoformat(value) if key.endswith("_at") and value else value
        for key, value in row.items()
        if key not in WORDING
    }


def exported(path):
    with path.open(encoding="utf-8", newline="") as file:
        if path.suffix == ".json":
            return json.load(file, object_hook=values)
        return list(map(values, csv.DictReader(file)))


def test_there_is_a_release_to_be_held_to():
    assert RELEASES


@each_release
@pytest.mark.parametrize("way", ["opened", "restored", "restored into PostgreSQL"])
def test_its_database_gives_the_same_values(release, way, gauge_station, tmp_path, request):
    shutil.copyfile(release / "station.sqlite", tmp_path / "kept.db")
    url = "sqlite:///kept.db" if way == "opened" else "sqlite:///new.db"
    if "PostgreSQL" in way:
        url = request.getfixturevalue("postgres").new_database()
    settings(tmp_path, url)
    head = (release / "head.txt").read_text(encoding="utf-8").strip()
    for line in (
        *(["restore kept.db"] if way != "opened" else []),
        f"audit --head '{head}'",
        "export --format json --out records.json",
        "export --format csv --out records.csv",
    ):
        status, *said = gauge_station(line)
        assert status == 0, said
    for name in ("records.json", "records.csv"):
        hold(exported(tmp_path / name), exported(release / name), name)
    with Store(url, "bench-1", tmp_path) as store:
        assert store.accounts.verify("quentin", PASSWORD).role == "qa"
        assert store.lots.get("Партия 1").state == "released"


@each_release
def test_none_of_its_names_has_vanished(release):
    kept = (release / "names.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(kept) - names()) == []
