"""The backups that a station makes by itself, and a restore from them."""

import shutil
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from station.audit import Audit
from station.model import Role, User
from station.store import DatedBackup, backups_in, surplus
from tests.operations.stations import ADA, fill
from tests.support.evidence import Recorder
from tests.support.premises import Premises, alter, spoil

DAY = timedelta(days=1)


@pytest.fixture
def bench(tmp_path):
    return Premises(tmp_path)


def whole(premises):
    with premises.store() as store:
        assert list(Audit(store).findings()) == []
        return store.journal.heads()


def test_a_lost_disk_costs_nothing_that_was_copied(database_url, tmp_path):
    url = database_url if database_url.startswith("postgresql") else "sqlite:///station.db"
    bench = Premises(tmp_path, url=url)
    with bench.store() as store:
        recorder, keeper = fill(store), bench.keeper(store)
        store.accounts.add(User(name="olga", role=Role.OPERATOR), "correct horse", "ada")
        assert keeper.back_up_if_due()
        recorder.part()
        store.accounts.set_active("olga", active=False, actor="ada")
        keeper.copy_later_entries()
        heads = store.journal.heads()
        recorder.part()
    bench.lose_the_disk()
    bench.config.write_text(bench.config.read_text().replace(url, "sqlite:///station.db"))
    status, said = bench.restore()
    assert (status, "Found 3 later entries" in said, whole(bench)) == (0, True, heads)
    with bench.store() as store:
        assert [(x.name, x.active) for x in store.accounts.all()] == [
            (ADA.name, True),
            ("olga", False),
        ]


def test_one_is_due_daily_and_after_a_pause_but_not_by_a_wrong_clock(bench):
    with bench.store() as store:
        fill(store)
        for hours, count in [(0, 1), (23, 1), (24.1, 2), (200, 3), (100, 4), (101, 4)]:
            bench.ahead = timedelta(hours=hours)
            assert bench.keeper(store).back_up_if_due()
            assert len(backups_in(bench.backups)) == count


def test_old_ones_are_thinned_out(tmp_path):
    kept, first = [], datetime(2027, 3, 10, tzinfo=UTC)
    for day in range(800):
        kept.append(DatedBackup.named(tmp_path, "bench-1", first + day * DAY))
        kept = sorted(set(kept) - set(surplus(kept, 14)))
    days = [each.moment.date().isoformat() for each in kept]
    months = [f"2028-{n:02}-01" for n in range(6, 13)] + [f"2029-{n:02}-01" for n in range(1, 5)]
    mondays = ["2029-04-16", "2029-04-23", "2029-04-30"]
    last = [f"2029-05-{n:02}" for n in range(4, 18)]
    assert days == ["2027-03-10", "2028-01-01", *months, *mondays, "2029-05-01", *last]


def test_a_damaged_database_pushes_no_good_backup_out_and_is_healed_from_them(tmp_path):
    bench = Premises(tmp_path, more="keep = 1")
    with bench.store() as store:
        recorder, keeper = fill(store), bench.keeper(store)
        assert keeper.back_up_if_due()
        good = backups_in(bench.backups)
        spoil(bench.database, 5)
        for day in (1, 2):
            bench.ahead = day * DAY
            assert not keeper.back_up_if_due()
        assert (backups_in(bench.backups), store.backups.status.failures) == (good, 2)
        assert "Entry 5 of bench-1" in str(store.damage.open()[0][1])
        recorder.part()
        heads = store.journal.heads()
    assert "--set-aside" in bench.restore()[1]
    status, said = bench.restore(set_aside=True)
    assert (status, "up to the last entry" in said, whole(bench)) == (0, True, heads)
    with bench.store() as store:
        assert bench.keeper(store).back_up_if_due()
        assert store.damage.open() == []


def test_a_damaged_newest_backup_is_passed_over_with_nothing_lost(bench):
    with bench.store() as store:
        recorder, keeper = fill(store), bench.keeper(store)
        for day in (0, 1):
            bench.ahead = day * 1.1 * DAY
            assert keeper.back_up_if_due()
            recorder.part()
        keeper.copy_later_entries()
        heads = store.journal.heads()
    backups_in(bench.backups)[-1].path.write_bytes(b"SQLite format 3\0" * 500)
    bench.lose_the_disk()
    assert (bench.restore()[0], whole(bench)) == (0, heads)


def test_the_wrong_file_is_named_as_a_loss_and_can_be_undone(bench, tmp_path):
    other = Premises(tmp_path / "other")
    for premises in (bench, other):
        with premises.store() as store:
            fill(store)
            assert premises.keeper(store).back_up_if_due()
    heads, [right], [wrong] = whole(bench), backups_in(bench.backups), backups_in(other.backups)
    assert "LOST: bench-1 had reached entry" in bench.restore(wrong.path, set_aside=True)[1]
    with bench.store() as store:
        bench.ahead = timedelta(seconds=5)
        assert bench.keeper(store).back_up_if_due()
    assert len(backups_in(bench.backups)) == 2
    assert (bench.restore(right.path, set_aside=True)[0], whole(bench)) == (0, heads)


@pytest.mark.parametrize(("backups_short", "left"), [(0.5, [1, 2, 3]), (2.5, [0, 1, 2])])
def test_on_a_full_disk_the_oldest_go_but_never_the_last(bench, monkeypatch, backups_short, left):
    with bench.store() as store:
        fill(store)
        for day in range(3):
            bench.ahead = day * 1.1 * DAY
            assert bench.keeper(store).back_up_if_due()
        before = backups_in(bench.backups)
        needed = 200 * 2**20 + bench.database.stat().st_size
        free = needed - backups_short * before[0].path.stat().st_size
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
        bench.ahead = 3.3 * DAY
        assert bench.keeper(store).back_up_if_due() == (3 in left)
    ages = [(each.moment - before[0].moment) / (1.1 * DAY) for each in backups_in(bench.backups)]
    assert [round(age) for age in ages] == left


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ("UPDATE records SET outcome = 'fail' WHERE kind = 'part'", "has outcome 'fail'"),
        ("UPDATE journal SET actor = 'eve' WHERE seq = 2", "Entry 2 of bench-1"),
        ("DELETE FROM journal WHERE seq = 2", "before 3 of bench-1 is missing"),
    ],
)
def test_the_station_audits_itself_and_tells_qa_once(store, change, found):
    recorder = Recorder(store)
    recorder.zero()
    recorder.part()
    assert (store.damage.look_after(0), store.damage.open()) == (None, [])
    alter(store.database.file, change)
    for _ in range(2):
        store.damage.look_after(0)
    [(_, told)] = store.damage.open()
    assert found in str(told)
