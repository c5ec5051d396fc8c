"""Choosing a job, with a scanner and with a tired hand."""

import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.pages import begin_job, press, run_cycle, scan, sign_in
from tests.support.service import NAMES
from tests.support.sight import faults

# What the same keys give under the Russian layout.
_US, _RU = "qwertyuiopasdfghjklzxcvbnm./&", "йцукенгшщзфывапролдячсмитью.?"
RUSSIAN = dict(zip(_US.upper(), _RU.upper(), strict=True)) | dict(zip(_US, _RU, strict=True))


def job(api):
    return api.get("/bench").json()["job"]


def test_a_scanner_under_the_russian_layout(page, api, simulator):
    api.ok("/accounts/badge", name=NAMES[Role.OPERATOR], badge="AB-0042.x")
    page.goto(api.url)
    scan(page, "ZZ-0042.x", RUSSIAN)
    expect(page.locator("#badge .error")).to_contain_text("unknown here")
    assert page.get_by_label("Name").input_value() == ""
    scan(page, "AB-0042.x", RUSSIAN)
    expect(page.locator("#found")).to_be_visible()

    scan(page, "no such part", RUSSIAN)
    expect(page.locator("#choose .error")).to_contain_text("“no such part” names no lot")
    scan(page, f"recipe={RECIPE_ID}&lot=K/7&quantity=20", RUSSIAN)
    expect(page.get_by_label("Lot", exact=True)).to_have_value("K/7")
    page.get_by_label("Order").focus()
    scan(page, "PO_991.b", RUSSIAN, ending=None)
    expect(page.get_by_label("Order")).to_have_value("PO_991.b")
    assert job(api) is None
    press(page, "Begin")
    expect(page.locator("#temperatures-form")).to_be_visible()
    assert (job(api)["lot"], job(api)["quantity"], job(api)["order"]) == ("K/7", 20, "PO_991.b")

    api.ok("/bench/temperatures", block_c=21, part_c=21)
    api.zero()
    expect(page.locator("#word")).to_have_text("Zero set")
    scan(page, RECIPE_ID, RUSSIAN)
    expect(page.locator("#hint")).to_contain_text("not a serial number")
    scan(page, "SN-1.a", RUSSIAN)
    simulator.put(examples.bush(examples.GOOD))
    run_cycle(page, "Start", "Pass")
    assert api.get("/records").json()["items"][0]["serial"] == "SN-1.a"


def test_a_scan_presses_no_button_of_the_summary(page, api):
    api.make_ready("Партия 1")
    api.measure()
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#word")).to_have_text("Pass")
    api.ok("/bench/job/end", unchecked=True)
    expect(page.locator("#summary")).to_contain_text("no check of the zero")
    page.get_by_role("button", name="Close the lot").focus()
    scan(page, "%D0%9F%D0%B0%D1%80%D1%82%D0%B8%D1%8F 1")
    expect(page.get_by_label("Lot", exact=True)).to_have_value("Партия 1")
    assert api.get("/lots").json()["items"][0]["state"] == "open"


@pytest.mark.parametrize("typed", ["a-100", "A100"])
def test_a_lot_named_much_like_another_is_asked_about(page, api, typed):
    api.make_ready("A-100")
    api.measure()
    api.ok("/bench/job/end", unchecked=True)
    sign_in(page, api.url, Role.OPERATOR)
    begin_job(page, typed)
    expect(page.locator("#alike")).to_contain_text(f"Make a new lot, {typed}")
    assert (faults(page), job(api)) == ([], None)
    page.get_by_role("button", name="Use A-100 (1 part)").tap()
    expect(page.locator("#job")).to_contain_text("Lot A-100")


def test_the_tooling_on_offer_is_todays(page, api):
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#found")).to_be_visible()
    api.ok("/setup/tooling/recall", tooling=TOOLING_ID, since="2020-01-01", reason="Dropped")
    press(page, "Choose job")
    page.get_by_label("Find a part").fill("30A")
    page.get_by_label("Find a part").press("Enter")
    expect(page.locator("#job-form .error")).to_contain_text("found out of calibration")

    api.ok("/setup/tooling", content=examples.TOOLING | {"id": "spare"}, based_on=0)
    page.get_by_role("button", name="Back").tap()
    page.get_by_label("Find a part").fill("30A")
    page.get_by_label("Find a part").press("Enter")
    expect(page.locator("[name=tooling]")).to_have_value("spare")
    expect(page.locator("[name=tooling] option:disabled")).to_have_text(f"✕ {TOOLING_ID}")


def test_an_alarm_and_the_parts_that_qa_sent_back(page, api):
    api.make_ready()
    sizes = [examples.GOOD + 0.002 * (number % 3) for number in range(25)]
    records = [api.measure(size, serial=f"S-{n}") for n, size in enumerate(sizes)]
    api.ok("/baselines", recipe=RECIPE_ID, last=25)
    api.ok("/decisions", records=[records[3]["id"]], decision="remeasure", reason="Burr")
    value = api.measure(examples.LARGE, serial="S-99")["characteristics"][0]["text"]
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#alarm")).to_contain_text(f"lot L1, value {value}")
    expect(page.locator("#run line.control")).to_have_count(2)
    expect(page.locator("#run .alarmed")).to_have_count(1)
    lower, upper = page.locator("#run text.control:not(.title)").evaluate_all(
        "figures => figures.map((each) => Number(each.getAttribute('y')))"
    )
    assert round(lower - upper) >= 16
    page.get_by_role("button", name="S-3", exact=True).tap()
    expect(page.locator("#serial")).to_have_value("S-3")
    assert faults(page) == []

    page.locator("#alarm").tap()
    for usual in ("Tool wear", "Tool changed"):
        page.get_by_role("button", name=usual).tap()
    assert faults(page) == []
    page.get_by_role("button", name="Save").tap()
    expect(page.locator("#verdict")).to_be_visible()
    assert api.get("/alarms").json() == []


def test_a_recipes_photograph_takes_the_drawings_place(page, api, tmp_path):
    sign_in(page, f"{api.url}/setup/recipes/view?id={RECIPE_ID}", Role.ADMIN)
    (tmp_path / "photo.jpg").write_text("no picture")
    page.get_by_label("Photograph").set_input_files(tmp_path / "photo.jpg")
    page.get_by_role("button", name="Add").click()
    expect(page.locator("#photographs .error")).to_contain_text("not a picture")
    page.screenshot(path=tmp_path / "photo.png")
    page.get_by_label("Photograph").set_input_files(tmp_path / "photo.png")
    page.get_by_role("button", name="Add").click()
    source = page.locator("#photographs img").get_attribute("src")

    api.make_ready()
    page.goto(f"{api.url}/bench")
    expect(page.locator("#picture")).to_have_attribute("src", source)
    page.get_by_role("button", name="Enlarge the picture").tap()
    expect(page.locator("#enlarged")).to_have_js_property("naturalWidth", 1200)
    assert faults(page) == []
