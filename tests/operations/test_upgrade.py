"""A database that release 0.1.0 wrote, and that is never made again.

That release let four lots go with a clean certificate, of which only "sound" was. The lot "edges"
has a cycle on each side of every limit that its methods shared.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData

from station.audit import Audit
from station.cli._admin._backup import restore
from station.language import ENGLISH
from station.model import QualitySettings
from station.reports import unissued_paper
from station.store import Filter, Store
from station.store._backup import _copying
from station.store._sql import _schema
from tests.operations.stations import settings
from tests.support.office import Office, text_of

KEPT = Path(__file__).with_name("lots-0.1.0.sqlite")


@pytest.fixture
def upgraded(database_url, tmp_path):
    store = Store(database_url, "bench-1", tmp_path)
    if store.database.file:
        shutil.copyfile(KEPT, store.database.file)
    else:
        old_file = shutil.copyfile(KEPT, tmp_path / "old.db")
        with _schema.as_it_is(old_file) as source, store.database.writing() as target:
            _schema.upgrade(target, "0001")
            (old := MetaData()).reflect(target, only=lambda name, _: name != "alembic_version")
            _copying.copy_rows(old.sorted_tables, source, target)
            _copying.advance_sequences(target)
    with store:
        yield store


def test_released_lots_stay_released_and_show_what_the_new_rules_find(upgraded, tmp_path):
    assert (tmp_path / "backups" / "bench-1-format-0001.db").exists()
    assert upgraded.evaluations.catch_up() == 0
    assert list(Audit(upgraded).findings()) == []
    found = {
        lot.name: [(finding.cause, finding.parts) for finding in lot.summary.findings]
        for lot in upgraded.lots.page(9)
        if lot.state == "released"
    }
    assert found == {
        "sound": [],
        "vanished": [("awaiting_measurement", 8)],
        "dirt": [("zero_moved", 1)],
        "spelling": [("measured_again", 1), ("no_verdict", 1)],
    }

    def reprint(name):
        return unissued_paper(upgraded, upgraded.lots.get(name), ENGLISH, QualitySettings()).pdf

    assert reprint("sound") == reprint("sound")
    assert ["DRAFT" in text_of(reprint(name)) for name in ("sound", "dirt")] == [False, True]

    office = Office(upgraded, name="new")
    office.name = "vanished"
    office.move("held")
    office.answer("awaiting_measurement", "reject")
    office.move("released", printed=True)
    for words in ("accepted: 2 of 10", "supersedes the certificate of the earlier release"):
        assert words in office.report()
    assert list(Audit(upgraded).findings()) == []


def test_a_damaged_entry_does_not_keep_the_rest_from_the_upgrade(tmp_path):
    with closing(sqlite3.connect(shutil.copyfile(KEPT, tmp_path / "station.db"))) as file:
        file.executescript(
            "DROP TRIGGER journal_no_update; UPDATE journal SET body = hash WHERE seq = 7"
        )
    with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
        assert len(store.lots.page(9)) == 5
        assert "Entry 7 of bench-1 (started) does not match" in next(Audit(store).findings())


def test_a_rule_of_an_earlier_release_need_not_be_kept(tmp_path, monkeypatch):
    monkeypatch.setattr("station.judgement._verdict._like_master", lambda *_: ())
    monkeypatch.setattr("station.judgement._conditions.problems", lambda _: [])
    restore(KEPT, config=settings(tmp_path))
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        assert any("like_mandrel" in each.flags for each in restored.records.stream(Filter()))
        assert list(Audit(restored).findings()) == []


def test_a_rule_that_has_changed_is_no_damage_to_a_backup(tmp_path, store, monkeypatch):
    assert "like_mandrel" in Office(store).part("1.000", first_after_zero=True).flags
    store.backups.write(tmp_path / "backup.db")
    monkeypatch.setattr("station.judgement._verdict._like_master", lambda *_: ())
    restore(tmp_path / "backup.db", config=settings(tmp_path))
    with Store("sqlite:///new.db", "bench-1", tmp_path) as restored:
        [finding] = Audit(restored).findings()
    assert "like_mandrel" in finding
