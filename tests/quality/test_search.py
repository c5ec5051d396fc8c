"""One search for all that has a name, and the lists that sort and total."""

import pytest

from station.model import ConflictError, NotFoundError, Retired
from station.quality import Catalogue, likely_jobs, scanned_job, search
from station.store import Filter
from tests.support import examples
from tests.support.office import BAD, Office


@pytest.fixture
def office(any_store):
    made = Office(any_store, examples.recipe(drawing_number="ВТ-77/1", name="Bush 34 × 30"))
    made.begin("Плавка_7", customer="ООО Ромашка", order="PO-100%")
    made.part(serial="SN-0042")
    made.zero()
    made.move("closed", "released")
    made.begin("Плавка-8", customer="Acme")
    made.part(serial="XSN-1")
    any_store.evaluations.catch_up()
    return made


def test_each_kind_of_name_is_found(office):
    def found(words):
        return search(office.store, Catalogue(office.store), words)

    for words in ("плавка_", "ромашка", "po-100", "%"):
        assert [lot.name for lot in found(words).lots] == ["Плавка_7"], words
    assert [record.cycle.serial for record in found("sn-00").records] == ["SN-0042"]
    for words in ("BT-77", "34x30 bush"):  # In Latin letters, and with no × to hand.
        assert [each.id for each in found(words).recipes] == [examples.RECIPE_ID]
        assert {"Плавка_7", "Плавка-8"} <= {lot.name for lot in found(words).lots}
    [(lot, certificate)] = found("bench-1").certificates
    assert lot.name == "Плавка_7"
    assert found(certificate.number[-5:]).certificates == [(lot, certificate)]
    assert [tool.tooling.id for tool in found("34.072").tools] == [examples.TOOLING_ID]
    assert not found("'; --")


def test_a_label_names_a_job_until_its_recipe_is_retired(office):
    store, catalogue = office.store, Catalogue(office.store)
    assert scanned_job(store, catalogue, "вт-77/1").recipe.id == examples.RECIPE_ID
    assert scanned_job(store, catalogue, "Плавка-8").given["customer"] == "Acme"
    assert [offer.given["lot"] for offer in likely_jobs(store, catalogue)] == ["Плавка-8"]
    store.documents.retire(Retired(document="recipe", id=examples.RECIPE_ID, reason="Old"), "q")
    assert likely_jobs(store, catalogue) == []
    with pytest.raises(ConflictError, match="is retired"):
        scanned_job(store, catalogue, "Плавка-8")
    with pytest.raises(NotFoundError, match="names no lot"):
        scanned_job(store, catalogue, "Плавка-9")


def test_records_sort_and_total(any_store):
    office, records = Office(any_store), any_store.records
    for reading in ("0.980", BAD, "0.950"):
        office.part(reading)
    office.part(peak="20000")
    by_value = records.sorted(Filter(), "value", 3, 0, descending=False)
    assert [float(each.value) for each in by_value] == [-0.051, -0.021, 0.099]
    totals = records.totals(Filter())
    assert totals.outcomes == {"pass": 2, "fail": 1, "invalid": 1}
    assert totals[1:] == pytest.approx((False, -0.051, 0.009, 0.099))
