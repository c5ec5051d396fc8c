"""From one coil to its lots, and the nonconformance reports on them."""

from datetime import date, timedelta

import pytest

from station.model import (
    ConflictError,
    DeniedError,
    InputError,
    LotDetails,
    TraceCorrection,
    now,
)
from station.quality import (
    Catalogue,
    attach_to,
    contained,
    correct_lot,
    defects_between,
    hold_all,
    lots_of_report,
    open_complaint,
    password_of,
    search,
    write_up,
)
from station.store import Suspicion
from tests.support import examples
from tests.support.office import BAD, QA

COILS = {"A": "C-771", "B": "c-771", "C": "C-772"}


@pytest.fixture
def shop(any_office):
    office = any_office
    office.add(examples.recipe(trace="coil"))
    for name, coil in COILS.items():
        office.begin(name, trace=(("coil", coil),))
        office.parts(3), office.zero()
        if name != "B":
            office.move("closed", "released")
            office.deliver(2, f"Buyer of {name}")
    return office


def names(office, **suspicion):
    return sorted(each.lot.name for each in contained(office.store, Suspicion(**suspicion)))


def correct(office, name=None, **trace):
    said = [TraceCorrection(name=key, new=value) for key, value in trace.items()]
    correct_lot(office.store, office.lot, name, LotDetails(), "typo", QA.name, trace=said)
    office.name = name or office.name


def test_lots_are_found_by_coil_tool_and_period(shop):
    today = now().date()
    assert names(shop, value="c-771") == names(shop, trace="coil", value="С-771") == ["A", "B"]
    assert names(shop, trace="melt", value="C-771") == []
    assert names(shop, tool=examples.TOOLING_ID, since=today, value="C-772") == ["C"]
    assert names(shop, until=date(2020, 1, 1)) == []
    with pytest.raises(InputError):
        names(shop)


def test_one_signature_holds_them_all_or_none(shop):
    store = shop.store
    found = contained(store, Suspicion(value="C-771"))
    assert [each.customers for each in found] == [[], ["Buyer of A"]]
    lots = [each.lot for each in found]
    with pytest.raises(DeniedError):
        hold_all(store, lots, QA, "laps", password_of(store, QA, "wrong"))
    hold_all(store, lots, QA, "laps", lambda: None)
    assert [store.lots.get(name).state for name in COILS] == ["held", "held", "released"]
    _, held = contained(store, Suspicion(value="C-771"))
    assert [each.validity for each in held.certificates] == ["withdrawn"] * 2


def test_a_corrected_coil_and_a_former_name_are_found(shop):
    shop.name = "B"
    correct(shop, "B2", coil="C-772")
    assert (names(shop, value="C-771"), names(shop, value="C-772")) == (["A"], ["B2", "C"])
    assert shop.ids(trace=("coil", "C-772"), lot="B2") == shop.ids(lot="B2")
    shop.move("closed")
    correct(shop, "X9")
    for words, lots in (("c-772", {"X9", "C"}), ("B2", {"X9"})):
        assert {x.name for x in search(shop.store, Catalogue(shop.store), words).lots} == lots
    with pytest.raises(InputError, match="coil"):
        correct(shop, press="P1")


def test_a_rejected_lot_opens_a_report_which_is_closed_only_when_whole(any_office):
    office, store = any_office, any_office.store
    office.part(BAD), office.zero()
    office.move("closed", "rejected", "held", "rejected", reason="All too large")
    [report] = store.nonconformances.all()
    assert (report.number[:-5], report.description) == ("NC-bench-1-0001", "All too large")

    def write(report, closing=None, **changes):
        return write_up(store, office.maker, report, changes, QA, closing)

    code = next(iter(office.maker.defect_codes))
    with pytest.raises(InputError, match=code):
        write(report, code="no such")
    with pytest.raises(ConflictError, match="its cause"):
        write(report, lambda: None, code=code, action="Die changed")
    attach_to(store, report.number, "photo.jpg", b"\xff\0", QA.name)
    with pytest.raises(ConflictError, match="has changed"):
        write(report, cause="Worn die")
    report = store.nonconformances.get(report.number)
    closed = write(report, lambda: None, code=code, cause="Worn die", action="Die changed")
    assert store.nonconformances.file(closed.number, closed.attachments[0].digest)[1] == b"\xff\0"
    with pytest.raises(ConflictError, match="is closed"):
        write(closed, scrapped=1)
    open_complaint(store, [], QA.name, description="Rust")
    counts = defects_between(store.nonconformances.all(), now().date(), None)
    assert counts == {office.maker.defect_codes[code]: 1, "No code yet": 1}


def test_a_report_follows_its_lot_to_a_new_name(office):
    office.part(), office.zero()
    report = open_complaint(office.store, [office.lot], QA.name, description="Rust")
    correct(office, "L2")
    assert [lot.name for lot in lots_of_report(office.store, report)] == ["L2"]


def test_a_correction_leaves_a_joined_lot_and_a_later_job_alone(shop):
    shop.begin("D", trace=(("coil", "c-771"),))
    shop.part(), shop.zero()
    correct(shop, coil="C-900")
    correct(shop, "B")
    assert shop.lot.summary.traces == {"coil": ("c-771", "C-900")}
    shop.begin("E", trace=(("coil", "C-5"),))
    shop.part(), correct(shop, coil="C-6")
    shop.begin("E", trace=(("coil", "C-5"),), corrections=1)
    shop.part()
    assert names(shop, value="C-5") == names(shop, value="C-6") == ["E"]


def test_a_lot_is_of_the_days_between_its_records(office):
    tomorrow, later = (now() + timedelta(days) for days in (1, 2))
    office.part(), office.part(started_at=later)
    assert names(office, since=tomorrow.date(), until=tomorrow.date()) == ["L1"]
    assert names(office, since=later.date() + timedelta(1)) == []
