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
from tests.release.keeping import lots_of
from tests.release.surface import names
from tests.support.service import PASSWORD

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/names.txt"))
# Each release's own bench, and the stations of its plant.
STATIONS = sorted(path.parent for path in HERE.rglob("station.sqlite"))
WITHDRAWN = {
    "route POST /bench/zero body repeat_if_drifted",
    "recipe iso3547-a drawing correction_mm",
    *(f"settings plant {key}" for key in ("database_url", "follow", "service")),
    *(f"recipe rd31-{each} part grooves_percent" for each in ("crush", "acceptance", "complete")),
}
DOCUMENTED_COUNTS = (
    *("parts", "accepted", "conceded", "rejected"),
    *("in_doubt", "awaited", "voided_parts"),
)
WORDING = {"message", "label", "text", "colour_name"}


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


def test_every_release_is_here_to_be_held_to():
    assert [release.name for release in RELEASES] == ["0.1.0", "0.2.0"]
    assert len(STATIONS) == 5


@pytest.mark.parametrize("kept", STATIONS, ids=lambda path: path.relative_to(HERE).as_posix())
@pytest.mark.parametrize("way", ["opened", "restored", "restored into PostgreSQL"])
def test_its_database_gives_the_same_values(kept, way, gauge_station, tmp_path, request):
    shutil.copyfile(kept / "station.sqlite", tmp_path / "kept.db")
    url = "sqlite:///kept.db" if way == "opened" else "sqlite:///new.db"
    if "PostgreSQL" in way:
        url = request.getfixturevalue("postgres").new_database()
    station = "bench-1" if kept in RELEASES else kept.name
    settings(tmp_path, url, station=station)
    heads = (kept / "head.txt").read_text(encoding="utf-8").split()
    for line in (
        *(["restore kept.db"] if way != "opened" else []),
        "audit " + " ".join(f"--head '{head}'" for head in heads),
        "export --format json --out records.json",
        "export --format csv --out records.csv",
    ):
        status, *said = gauge_station(line)
        assert status == 0, said
    for name in ("records.json", "records.csv"):
        hold(exported(tmp_path / name), as_told_today(kept, exported(kept / name)), name)
    with Store(url, station, tmp_path) as store:
        # From release 0.3 on, a bench has the hashes of its plant's operators only.
        is_joined = kept.match("plant/bench-1") and not kept.match("0.2.0/*/*")
        name, role = ("olga", "operator") if is_joined else ("quentin", "qa")
        assert store.accounts.verify(name, PASSWORD).role == role
        hold(lots_of(store), kept_lots(kept), "lots")


def as_told_today(kept, rows):
    """Release 0.2.0 left a lot's rejection, and the correction of its order, out of its records."""
    lots = kept_lots(kept)
    for row in rows:
        is_rejected = lots.get(f"{row['station']} {row['lot']}", {}).get("state") == "rejected"
        for key in ("fate", "part.fate"):
            if is_rejected and row.get(key):
                row[key] = "rejected"
        if row.get("job.order") == "" and (kept.name, row["lot"]) == ("0.2.0", "Партия 1"):
            row["job.order"] = "7"
    return rows


def kept_lots(kept):
    """With the digest of each certificate's bytes. Release 0.1.0 stored no certificates."""
    if kept.name == "0.1.0":
        return {"bench-1 Партия 1": {"state": "released"}}
    lots = json.loads((kept / "lots.json").read_bytes())
    for lot in lots.values():
        lot["tally"] = {key: lot["tally"][key] for key in DOCUMENTED_COUNTS}
        if lot["state"] == "rejected":
            lot["tally"] |= {"accepted": 0, "in_doubt": 0, "rejected": lot["tally"]["parts"]}
    return lots


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_none_of_its_names_has_vanished(release):
    kept = (release / "names.txt").read_text(encoding="utf-8").splitlines()
    vanished = set(kept) - names()
    assert vanished <= WITHDRAWN


def test_the_changelog_says_what_to_do_about_each_name_that_was_withdrawn():
    changelog = (HERE.parents[1] / "CHANGELOG.md").read_text(encoding="utf-8")
    assert WITHDRAWN.isdisjoint(names())
    assert [name for name in WITHDRAWN if f"`{name.split()[-1]}`" not in changelog] == []
