"""An ERP posts orders, and picks up a file for each lot."""

import csv

import pytest

from tests.support import examples
from tests.support.in_process import in_process
from tests.support.processes import wait_for
from tests.support.service import PASSWORD, furnish

ORDER = {"lot": "7/B", "recipe": examples.RECIPE_ID, "quantity": 2, "customer": "Acme"}


@pytest.fixture
def api(tmp_path, simulator, monkeypatch):
    monkeypatch.setattr("station.cli._service._lot_files._LOOK_S", 0.05)
    documents = [examples.recipe(trace="coil"), examples.tooling()]
    config = furnish(tmp_path, simulator, '[export]\nfolder = "out"', documents=documents)
    with in_process(config, simulator) as client:
        yield client


def finish(api, lot):
    api.ok("/bench/job/end")
    api.zero(), api.reach("no_job")
    api.ok("/lot/state", name=lot, state="closed")


def test_an_order_becomes_a_job_with_nothing_typed(api):
    erp = {"Authorization": f"Bearer {api.ok('/tokens', name='erp', scope='orders')['token']}"}

    def post(**changes):
        return api.post("/orders", json=ORDER | changes, headers=erp)

    assert [api.get(x, headers=erp).status_code for x in ("/lots", "/orders")] == [403, 403]
    assert api.post("/decisions", json={}, headers=erp).status_code == 403
    for slip in ({"quantity": 0}, {"quantity": 10**30}, {"customer": "x" * 65}, {"order": "a\nb"}):
        assert post(**slip).status_code == 422
    assert (post(recipe="none").status_code, post(trace={"x": "1"}).status_code) == (404, 422)
    post(quantity=9), post(order="PO-7", trace={"coil": "C-1"})
    [offered] = api.get("/bench/choices").json()["orders"]
    assert (offered["lot"], offered["quantity"]) == ("7/B", 2)
    assert api.get("/bench/scan?code=PO-7").json()["given"]["lot"] == "7/B"
    post(lot="7/C", order="PO-7")
    assert "7/B, 7/C" in api.get("/bench/scan?code=PO-7").json()["message"]
    api.ok("/orders/withdraw", lot="7/C")

    api.make_ready("7/B"), api.measure()
    lot = api.get("/lot?name=7/B").json()
    assert (lot["quantity"], lot["order"], lot["trace"]) == (2, "PO-7", {"coil": ["C-1"]})
    assert post(quantity=1).json()["code"] == "lot_begun"
    finish(api, "7/B")
    assert api.get("/bench/choices").json()["orders"] == []
    assert post(order="PO-7", trace={"coil": "C-1"}).is_success


def test_a_table_of_orders_is_taken_whole_or_not_at_all(api):
    table = f"Lot;Recipe;Quantity;Coil\nA;{examples.RECIPE_ID};5;C-1\nB;{examples.RECIPE_ID};6;\n"
    refusal = api.post("/orders/upload", content=table + "C;none;1;\nD;none;x;").json()
    assert (refusal["message"][:5], refusal["more"][0][:5]) == ("row 4", "row 5")
    assert api.get("/orders").json() == []
    api.post("/orders/upload", content=table)
    api.ok("/orders/withdraw", lot="B")
    assert [(x["lot"], x["trace"]) for x in api.get("/orders").json()] == [("A", {"coil": "C-1"})]
    assert "C-1" in api.get(f"{api.url}/orders").text


def test_a_lots_file_waits_for_its_share_and_follows_the_lot(api, tmp_path):
    folder, path = tmp_path / "out", tmp_path / "out" / "bench-1_7%2FB.csv"

    def fates():
        lines = path.read_text("utf-8-sig").splitlines() if path.exists() else []
        return [row["part.fate"] for row in csv.DictReader(lines)]

    api.make_ready("7/B"), api.measure()
    folder.rmdir()
    finish(api, "7/B")
    wait_for(lambda: 'id="unfiled"' in api.get(f"{api.url}/overview").text)
    folder.mkdir()
    wait_for(lambda: fates() == ["accepted"])
    api.ok("/lot/state", name="7/B", state="rejected", reason="Rust", password=PASSWORD)
    wait_for(lambda: fates() == ["rejected"])
    assert list(folder.iterdir()) == [path]
