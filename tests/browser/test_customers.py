"""What a supplier's quality manager does: a part approval, and a complaint."""

from io import BytesIO

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from station.model import Role
from tests.browser.touch import Fingers
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.pages import scan, sign_in
from tests.support.presses import PLAN
from tests.support.service import PASSWORD, furnish

pytestmark = [pytest.mark.long, pytest.mark.parametrize("code", ["en", "ru"])]

SIZES = [round(34.060 + 0.001 * (number * 7 % 11), 3) for number in range(33)]
DRAWING = {"drawing_number": "D-77", "revision": "C", "customer_part_number": "44-1087"}


@pytest.fixture
def api(tmp_path, simulator):
    plan = PLAN | {"patrol": 10, "last_off": 0}
    recipe = examples.recipe(control_plan=plan, trace="coil", balloon="12", **DRAWING)
    config = furnish(tmp_path, simulator, documents=[recipe, examples.tooling()])
    with in_process(config, simulator) as client:
        yield client


class Desk(Fingers):
    def __init__(self, page, api, code):
        super().__init__(page, api, code, has_keys=True)
        sign_in(page, f"{api.url}/review", Role.QA)

    def fill(self, form, button, **fields):
        for name, value in fields.items():
            self.page.locator(f"{form} [name={name}]:enabled").fill(str(value))
        with self.page.expect_navigation():
            self.tap(button, form)

    def follow(self, name, within="main"):
        self.page.locator(within).get_by_role("link", name=name, exact=True).first.tap()

    def fetch(self, name, within):
        link = self.page.locator(within).get_by_role("link", name=name, exact=True).first
        return self.page.request.get(self.api.url + link.get_attribute("href")).body()

    def open(self, lot):
        self.page.goto(f"{self.api.url}/lot?name={lot}")

    def release(self, lot):
        self.open(lot)
        self.page.get_by_label(self._("Your password, to sign")).fill(PASSWORD)
        self.tap("Release the lot")
        self.sees("#delivery")

    def deliver(self, **fields):
        if "customer" in fields:
            self.page.locator("#delivery [name=customer]").fill("Another")
            expect(self.page.locator("#delivery [name=order]")).to_have_value("")
        self.fill("#delivery", "Issue the certificate", password=PASSWORD, **fields)


def job(api, lot, sizes, serials=(), **more):
    api.make_ready(lot, **more)
    for place, size in enumerate(sizes):
        api.measure(size, serial=serials[place] if serials else None)
    if more.get("purpose", "final") == "final":
        api.ok("/bench/job/end")
    api.reach("needs_zero")
    api.simulator.put(examples.MANDREL)
    api.ok("/bench/zero")
    api.reach("no_job")


def close(api, lot):
    api.ok("/lot/state", name=lot, state="closed")


def test_a_new_part_from_first_off_to_its_approval_package(page, api, code):
    desk = Desk(page, api, code)
    _ = desk._
    job(api, "P1", SIZES[:3], purpose="first_off", quantity=300, trace={"coil": "C-771"})
    desk.open("P1")
    desk.fill(".checks > form", "Approve the first-off", password=PASSWORD)
    for start in (3, 13, 23):
        job(api, "P1", SIZES[start : start + 10], purpose="patrol")
    close(api, "P1")

    page.goto(f"{api.url}/studies")
    page.locator("#plan [name=kind]").select_option("type1")
    desk.fill("#plan", "Plan a study", reference_mm="-0.031", repeats=25)
    [study] = api.get("/studies").json()
    api.ok("/bench/study", study=study["id"])
    api.ok("/bench/temperatures", block_c=21, part_c=21)
    api.zero()
    for number in range(25):
        api.measure(34.065 + 0.0006 * (number % 3 - 1))
    api.reach("needs_zero")
    api.simulator.put(examples.MANDREL)
    api.ok("/bench/zero")
    api.reach("no_job")

    desk.release("P1")
    text = text_of(desk.fetch("PDF", "#papers"))
    for words in ("D-77", "44-1087", "C-771", _("Conforming"), _("Stable"), _("Never made")):
        assert words in text
    book = CalamineWorkbook.from_filelike(BytesIO(desk.fetch("XLSX", "#papers")))
    diameters = [row[1] for row in book.get_sheet_by_name(_("Single values")).to_python()]
    assert diameters[0].startswith("(12) ")
    assert diameters[1:] == pytest.approx(SIZES, abs=0.002)
    desk.follow(_("Gauges of a part"))
    desk.sees(".gauge tr:has(.badge.pass)", _("Type 1 study"))


def test_a_complaint_from_one_serial_number_to_a_superseding_certificate(page, api, code):
    desk = Desk(page, api, code)
    _ = desk._
    for lot, coil in (("A", "C-771"), ("B", "C-717"), ("C", "C-800")):
        job(api, lot, SIZES[:3], [f"{lot}-{n}" for n in range(3)], trace={"coil": coil})
        close(api, lot)
    desk.open("B")
    page.get_by_text(_("Correct its name or details")).tap()
    page.locator("[data-corrects=coil]").fill("C-771")
    desk.fill("[data-then=lot]", "Correct", reason="Mistyped")
    for lot, customer in (("A", "Acme"), ("B", "Borg"), ("C", "Cole")):
        desk.release(lot)
        desk.deliver(customer=customer, order=f"{lot}-1", quantity=3)
    _release, first = api.get("/lot?name=A").json()["certificates"]

    page.goto(f"{api.url}/search?q=A-1")
    page.locator('#found-records a[href^="/records/"]').first.tap()
    desk.sees("dl.facts", first["number"])
    record = page.url
    desk.follow("C-771")
    desk.sees("#hold", "Borg")
    expect(page.locator("#hold")).not_to_contain_text("Cole")
    desk.fill("#hold", "Hold the ticked lots", reason="Loose", customer="Acme", password=PASSWORD)
    report = page.url
    states = {each["name"]: each["state"] for each in api.get("/lots").json()["items"]}
    assert states == {"A": "held", "B": "held", "C": "released"}
    assert api.get("/lot?name=B").json()["certificates"][1]["status"] == "withdrawn"

    page.goto(record)
    page.locator("[name=decision]").select_option("remeasure")
    desk.fill("form:has([name=decision])", "Decide", reason="Returned")
    job(api, "A", [34.02], ["A-1"], trace={"coil": "C-771"})
    close(api, "A")
    desk.release("A")
    page.locator("#delivery [name=supersedes]").select_option(first["number"])
    expect(page.locator("#delivery [name=customer]")).to_have_value("Acme")
    desk.deliver(quantity=2)
    desk.sees("#certificates", _("Superseded by a later one"))
    text = text_of(desk.fetch("English", "#certificates"))
    assert f"supersedes the certificate {first['number']}" in text
    assert ("Quantity, pcs 2" in text, "Loose" in text) == (True, False)

    page.goto(report)
    photo = {"name": "шов.jpg", "mimeType": "image/jpeg", "buffer": b"\xff\xd8"}
    number = page.locator("#write-up [name=number]").input_value()
    api.post("/nonconformance", json={"number": number, "action": "Sort"}).raise_for_status()
    page.locator("#attach [name=file]").set_input_files(photo | {"name": "a.jpg", "buffer": b"a"})
    desk.sees("#attached", "a.jpg")
    page.locator("#write-up [value=open]").click()
    expect(page.locator("#write-up .error")).not_to_be_empty()
    page.reload()
    desk.fill("#write-up", "Save", action="")
    assert api.get("/nonconformances").json()["items"][0]["action"] is None
    page.locator("#write-up [name=cause]").fill("Thin strip")
    page.locator("#attach [name=file]").set_input_files(photo)
    desk.sees("#attached", "шов.jpg")
    page.locator("#write-up [name=code]").select_option("D2")
    desk.fill(
        "#write-up", "Close the report", scrapped=1, action="Coil returned", password=PASSWORD
    )
    desk.sees("h1", _("Dealt with"))
    assert desk.fetch("шов.jpg", "#attached") == photo["buffer"]
    assert "Thin strip" in text_of(desk.fetch("PDF (English)", "main"))
    [closed] = api.get("/nonconformances").json()["items"]
    assert (closed["state"], sorted(closed["lots"])) == ("closed", ["A", "B"])
    page.goto(f"{api.url}/overview")
    desk.sees("#defects svg", _("Too small"))


def test_the_bench_offers_the_coils_that_it_knows(page, api, code):
    job(api, "A", SIZES[:1], trace={"coil": "C-771"})
    operator = Fingers(page, api, code)
    sign_in(page, f"{api.url}/bench", Role.OPERATOR)
    page.locator("#found button").tap()
    page.locator("#trace input").tap()
    operator.sees("#trace-values", "C-771")
    page.locator("#trace-values button").tap()
    expect(page.locator("#trace input")).to_have_value("C-771")


def test_an_order_is_tapped_and_a_gs1_code_gives_the_serial_number(page, api, code):
    api.ok("/orders", lot="B-1", recipe=examples.RECIPE_ID, quantity=500, trace={"coil": "C-9"})
    operator = Fingers(page, api, code, has_keys=True)
    sign_in(page, f"{api.url}/bench", Role.OPERATOR)
    operator.sees("#orders", "B-1")
    page.locator("#orders button").tap()
    operator.tap("Begin", "#job-form")
    operator.sees("#temperatures-form")
    assert api.get("/lot?name=B-1").json()["quantity"] == 500
    api.ok("/bench/temperatures", block_c=21, part_c=21), api.zero()
    expect(page.locator("#temperatures-form")).to_be_hidden()
    for serial, separator in (("SN1", "\x1d"), ("SN2", "\x1e")):
        scan(page, f"010401234567890121{serial}{separator}10L77")
        expect(page.locator("#serial")).to_have_value(serial)
