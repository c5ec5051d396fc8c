"""One set of tests for SQLite and PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from station.audit import Audit
from station.model import (
    ConflictError,
    DocumentKind,
    Evidence,
    InputError,
    JobChosen,
    Kind,
    NotFoundError,
    Outcome,
    Role,
    UnavailableError,
    User,
    Verdict,
    Version,
)
from station.store import Filter, Store
from station.store._sql._schema import revision_of
from station.store._sql._tables import REVISION, metadata
from tests.support import examples
from tests.support.evidence import Recorder, cycle, take


def test_the_migrations_make_the_tables_that_the_code_expects(any_store):
    with any_store.database.reading() as connection:
        assert revision_of(connection) == REVISION
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_database_from_a_newer_release_is_refused(any_store, database_url):
    with any_store.database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer release"), Store(database_url, "bench-1"):
        pass


def test_documents_are_versioned_and_never_edited(any_store):
    widths = (30, "30.0", 28, 30)
    added = [any_store.documents.add([examples.recipe({"width_mm": w})], "ada")[0] for w in widths]
    assert [(stored.version, new) for stored, new in added] == [
        (1, True),
        (1, False),
        (2, True),
        (3, True),
    ]
    second = any_store.documents.get(DocumentKind.RECIPE, Version(id=examples.RECIPE_ID, version=2))
    assert (second.content["part"]["width_mm"], second.author) == ("28", "ada")
    assert [each.version for each in any_store.documents.current(DocumentKind.RECIPE)] == [3]
    with pytest.raises(NotFoundError, match="Did you mean 30A34x30-S3"):
        any_store.documents.newest(DocumentKind.RECIPE, "30a34x30")


def test_a_record_comes_back_whole(any_store):
    recorder = Recorder(any_store)
    recorder.zero()
    record = recorder.part("0.9701", serial="№ 7'; DROP TABLE records; --")
    assert any_store.records.get(record.id) == record
    assert any_store.records.evidence(record.id) == Evidence(takes=(take("0.9701"),))
    assert any_store.records.page(Filter(serial=record.cycle.serial)).items == [record]


def test_a_cycle_is_finished_once_and_is_no_record_before(any_store):
    begun = cycle()
    assert any_store.cycles.finish(begun, Evidence(), Verdict(outcome="aborted")) is None
    any_store.cycles.start(begun)
    assert any_store.cycles.unfinished() == [begun]
    assert any_store.records.page(Filter()).items == []
    for outcome in ("aborted", "pass"):
        record = any_store.cycles.finish(begun, Evidence(), Verdict(outcome=outcome))
        assert record.verdict.outcome == "aborted"
    assert any_store.cycles.unfinished() == []


def test_filters_and_pages(any_store):
    recorder, records = Recorder(any_store), any_store.records
    zero = recorder.zero()
    noon = datetime(2026, 3, 1, 12).astimezone()
    first = recorder.part(started_at=noon)
    second = recorder.part("1.100", operator="oleg", started_at=noon + timedelta(days=1))
    third = recorder.part(lot="L2", started_at=noon + timedelta(days=2))

    def found(**wanted):
        return records.page(Filter(**wanted)).items

    assert found(lot="L1") == [second, first]
    assert found(outcome=Outcome.FAIL) == found(operator="oleg") == [second]
    assert found(since=date(2026, 3, 2), until=date(2026, 3, 2)) == [second]
    assert found(kind=Kind.ZERO) == [zero]
    assert found(recipe="other") == []
    page = records.page(Filter(), limit=2)
    rest = records.page(Filter(), limit=2, before=page.next)
    assert (page.items, rest.items, rest.next) == ([third, second], [first], None)
    assert list(records.stream(Filter())) == [first, second, third]
    assert records.counts(Filter(lot="L1")) == {"pass": 1, "fail": 1}
    assert records.choices("operator") == ["oleg", "olga"]


@pytest.mark.parametrize("change", ["UPDATE journal SET actor = 'x'", "DELETE FROM journal"])
def test_the_journal_refuses_changes(any_store, change):
    Recorder(any_store)
    with (
        pytest.raises(UnavailableError, match="append-only"),
        any_store.database.writing() as connection,
    ):
        connection.exec_driver_sql(change)


def test_writers_in_parallel_keep_one_chain(any_store, database_url):
    def write(_):
        with Store(database_url, "bench-1") as other:
            for _ in range(10):
                other.journal.append(JobChosen(), "test")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    assert [head.seq for head in any_store.journal.heads()] == [40]
    assert list(Audit(any_store).findings()) == []


def test_a_station_is_claimed_once(any_store, database_url):
    with Store(database_url, "bench-1") as second:
        with (
            any_store.claimed(),
            pytest.raises(ConflictError, match="Another process"),
            second.claimed(),
        ):
            pass
        with second.claimed():
            pass


def test_accounts(any_store):
    accounts, user = any_store.accounts, User(name="Ольга", role=Role.OPERATOR)
    accounts.add(user, "long enough", "ada")
    assert accounts.verify("Ольга", "long enough") == user
    assert accounts.verify("Ольга", "wrong") is accounts.verify("no\0body", "long enough") is None
    with pytest.raises(InputError, match="already"):
        accounts.add(user, "long enough", "ada")
    with pytest.raises(InputError, match="8 to 256"):
        accounts.add(User(name="x", role=Role.QA), "short", "ada")
    token = accounts.open_session(user, timedelta(hours=1))
    assert accounts.holder_of(token).user == user
    accounts.close_session(token)
    assert accounts.holder_of(token) is None
    assert accounts.holder_of(accounts.open_session(user, timedelta(hours=-1))) is None
