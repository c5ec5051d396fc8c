"""The plant of release 0.2.0 and its two benches, upgraded in the middle of an outage."""

import shutil
from pathlib import Path
from unittest.mock import patch

import pytest

from station.model import DocumentKind
from station.store import Filter
from tests.support.examples import TOOLING_ID
from tests.support.following import Desk, Works
from tests.support.service import PASSWORD

KEPT = Path(__file__).parent / "0.2.0" / "plant"


@pytest.fixture
def works(tmp_path):
    for name in ("plant", "bench-1", "bench-2"):
        shutil.copyfile(KEPT / name / "station.sqlite", tmp_path / f"{name}.db")
    with Works("sqlite:///plant.db", tmp_path) as opened:
        opened.plant.benches.take_over()
        yield opened
        assert opened.audits() == []


def records(store, bench):
    every = store.records.stream(Filter(kind=None, station=bench))
    return [(record.id, record.verdict) for record in every]


def test_a_recall_holds_for_a_bench_that_only_forwarded_before_that_is_upgraded(works):
    assert [(x.station, x.has_token) for x in works.plant.benches.all()] == [
        ("bench-1", False),
        ("bench-2", False),
    ]
    assert Desk(works.plant, "L9").findings == [("tool_recalled", 3)]


def test_each_backlog_is_sent_and_all_agree(works):
    plant, lines = works.plant, [works.join(works.store(f"bench-{n}")) for n in (1, 2)]
    assert plant.lots.own("L4", "bench-1") is None
    before = {lot.name: lot.state for lot in plant.lots.where()}
    for line in lines:
        with patch("station.plant._forwarder.__version__", "0.2.0"):
            line.meet()
        bench = line.store
        assert records(plant, bench.station) == records(bench, bench.station)
        for lot in bench.lots.where():
            here, there = Desk(bench, lot.name), Desk(plant, lot.name)
            assert (here.lot.state, here.findings) == (there.lot.state, there.findings), lot.name
            assert here.lot.state == before.get(lot.name, lot.state)
        assert bench.accounts.verify_pin("olga", "4827").name == "olga"
        assert bench.accounts.verify("oleg", PASSWORD) is None
    assert {lot.name for lot in plant.lots.where()} - before.keys() == {"L4", "L10"}
    assert lines[0].store.accounts.verify("quentin", PASSWORD) is None, "its hash has gone"
    second = lines[1].store
    assert second.recalls.stops(second.documents.newest(DocumentKind.TOOLING, TOOLING_ID).ref)
