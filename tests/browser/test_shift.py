"""A whole shift at a bench with no keyboard, in each language."""

import re

import pytest
from playwright.sync_api import expect

from station.model import Role, User
from station.store import Store
from tests.browser.touch import Fingers
from tests.support import examples
from tests.support.examples import GOOD, LARGE, MANDREL, RECIPE_ID, bush
from tests.support.in_process import in_process
from tests.support.pages import press
from tests.support.printer import printer
from tests.support.processes import wait_for
from tests.support.service import NAMES, furnish
from tests.support.sight import EACH_LANGUAGE

PIN, PLACE = "4071", "Red cage 2"


@pytest.fixture
def api(tmp_path, simulator):
    with printer() as (port, labels):
        more = f'[printer]\nhost = "127.0.0.1"\nport = {port}\n[quality]\nreject_place = "{PLACE}"'
        config = furnish(tmp_path, simulator, more)
        others = [examples.recipe(id=f"B-{n}", drawing_number=f"DRW-{n}") for n in range(40)]
        ours = examples.recipe(drawing_number="ВТ-77/1", trace=["Coil"])
        with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
            store.documents.add([*others, ours], "test")
            store.accounts.set_pin(NAMES[Role.OPERATOR], PIN, "test")
            store.accounts.add(User(name="oleg", role=Role.OPERATOR), "another horse", "test")
            store.accounts.set_pin("oleg", "9999", "test")
        with in_process(config, simulator) as client:
            client.labels = labels
            yield client


class Operator(Fingers):
    def measure(self, diameter, word, serial=None):
        if serial:
            self.page.locator("#serial").tap()
            self.type(serial)
            self.tap("Enter", "#keyboard")
        self.cycle(bush(diameter), "Start", word)

    def counts(self, *expected):
        expect(self.page.locator(".controls .counts dd:visible")).to_have_text(list(expected))

    def sign_in(self):
        self.page.get_by_role("radio", name=NAMES[Role.OPERATOR]).tap()
        self.pad("#pin-form", "9999")
        self.tap("Enter", "#pin-form")
        self.sees("#pin-form .error", self._("The PIN is wrong."))
        self.pad("#pin-form", PIN)
        self.tap("Enter", "#pin-form")

    def find_the_part(self):
        page = self.page
        self.sees("#offers-note", "17")
        page.locator("#choose input").tap()
        self.type("ВТ-77", "АБВ")
        expect(page.locator("#found button")).to_have_count(1)
        self.sees("#keyboard")
        page.locator("#found button").tap()
        self.type("П-1", "АБВ")
        for label, text in (("Coil", "C7"), (self._("Quantity, pcs"), "3")):
            page.get_by_label(label).tap()
            self.type(text, alphabet=None if text.isdigit() else "ABC")
        self.sees("#job-form")
        press(page, self._("Begin"))
        for name in ("block_c", "part_c"):
            page.locator(f"[name={name}]").tap()
            self.pad("#temperatures-form", "21")
        self.tap("Save", "#temperatures-form")
        self.sees("#idle", "ВТ-77/1")
        expect(page.locator("#picture")).to_have_attribute("src", picture("block-mandrel"))

    def measure_the_lot(self):
        self.cycle(MANDREL, "Set zero", "Zero set")
        expect(self.page.locator("#picture")).to_have_attribute("src", picture("block-bush"))
        self.measure(GOOD, "Pass", "S1")
        self.measure(LARGE, "Fail", "S2")
        self.sees("#destination", PLACE)
        self.tap("Print label")
        assert "S2" in wait_for(lambda: self.api.labels)[0]
        self.page.locator("#serial").tap()
        self.type("S2")
        self.tap("Enter", "#keyboard")
        self.api.simulator.put(bush(GOOD))
        press(self.page, self._("Start"))
        self.sees("#repeated", self._("Fail"))
        self.tap("The same part: measure it again")
        self.sees("#verdict.doubted")
        self.counts("1", "1", "0")
        self.measure(GOOD, "Pass", "S3")

    def end_the_job(self):
        press(self.page, self._("End job"))
        self.cycle(MANDREL, "Check zero", "Zero set")
        self.sees("#summary", self._("The zero held to the end."))
        expect(self.page.locator("#summary dd:visible")).to_have_text(["2", "1", "0"])
        self.tap("Lot label")
        wait_for(lambda: len(self.api.labels) == 2)
        self.tap("Close the lot")
        self.sees("#lot-closed")

    def repeat_the_job(self):
        before = self.page.evaluate("taps")
        self.tap("Same job, new lot")
        self.sees("#carried")
        self.type("П-2", "АБВ")
        press(self.page, self._("Begin"))
        self.sees("#same-temperatures")
        self.page.locator("#same-temperatures").tap()
        self.cycle(MANDREL, "Set zero", "Zero set")
        assert self.page.evaluate("taps") - before == 4

    def lose_the_zero(self):
        for _ in range(2):
            self.measure(GOOD, "Pass")
        self.api.simulator.adjust(drift_mm=0.04)
        self.tap("Check zero")
        self.cycle(MANDREL, "Set zero", "Try again")
        self.cycle(MANDREL, "Set zero", "Zero set")
        self.sees("#moved", "П-2")
        self.counts("0", "0", "2", "0")
        self.page.reload()
        self.sees("#moved", re.compile(r"\b2 (parts|детали)"))
        self.tap("They are set apart")
        expect(self.page.locator("#moved")).to_be_hidden()


def picture(name):
    return f"/static/pictures/{name}.svg"


@pytest.mark.parametrize("code", EACH_LANGUAGE)
@pytest.mark.long
def test_a_whole_shift_by_touch(page, api, code):
    operator = Operator(page, api, code)
    operator.sign_in()
    operator.find_the_part()
    operator.measure_the_lot()
    operator.end_the_job()
    operator.repeat_the_job()
    operator.lose_the_zero()
    operator.tap("End job")
    operator.tap("Another job")
    operator.sees("#recent", "П-2")
    operator.tap("Sign out")
    page.wait_for_url("**/sign-in*")

    lots = {lot["name"]: lot for lot in api.get("/lots").json()["items"]}
    assert {name: (lot["state"], lot["quantity"]) for name, lot in lots.items()} == {
        "П-1": ("closed", 3),
        "П-2": ("open", 3),
    }
    records = api.get("/records").json()["items"]
    assert [record["serial"] for record in records[::-1]] == ["S1", "S2", "S2", "S3", None, None]
    assert {(r["operator"], r["recipe"], r["trace"]["Coil"]) for r in records} == {
        (NAMES[Role.OPERATOR], RECIPE_ID, "C7")
    }
