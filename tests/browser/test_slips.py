"""Slips at the operator's page can be put right before they are stored."""

import pytest
from playwright.sync_api import expect

from station.methods import parse_recipe
from station.model import Role
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.pages import begin_job, hesitate, pick_recipe, press, scan, sign_in
from tests.support.processes import command
from tests.support.service import furnish
from tests.support.sight import faults

CHECKLIST = {
    "id": "washer",
    "method": "inspection",
    "characteristics": [
        {"name": "burrs", "label": "Free of burrs", "type": "yes-no"},
        {"name": "width", "label": "Width", "lower": 9.9, "upper": 10.1},
    ],
}


@pytest.fixture
def api(tmp_path, simulator, page):
    documents = [parse_recipe(CHECKLIST), examples.recipe(), examples.tooling()]
    rules = examples.QUICK_RULES | {"take_back_s": 60}
    config = furnish(tmp_path, simulator, documents=documents, rules=rules)
    with in_process(config, simulator) as client:
        sign_in(page, f"{client.url}/bench", Role.OPERATOR)
        yield client


def enter(page, value):
    page.locator("#question-form [name=value]").fill(value)
    page.locator("#question-form .primary").tap()
    expect(page.locator("#instruction")).to_contain_text(f"You entered “{value}”")
    hesitate(page)


def test_the_last_entry_and_the_serial_number_are_corrected_during_the_questions(page, api):
    begin_job(page, "L1", "washer")
    expect(page.locator("#idle")).to_be_visible()
    with page.expect_response("**/attend"):
        page.locator("#serial").fill("W-17")
    page.reload()
    expect(page.locator("#serial")).to_have_value("W-17")
    press(page, "Start")
    expect(page.locator("#yes-no-form")).to_be_visible()
    page.reload()
    expect(page.locator("#serial")).to_have_value("W-17")
    expect(page.locator("#yes-no-form")).to_be_visible()

    scan(page, "W-18")
    expect(page.locator("#hint")).to_contain_text("Finish this part before you scan")
    with page.expect_response("**/bench/serial"):
        page.locator("#serial").fill("W-71")
        page.locator("#serial").blur()
    hesitate(page)
    page.locator("#yes-no-form [value=yes]").tap()
    enter(page, "10.2")
    assert faults(page) == []
    page.locator("#step-back").tap()
    enter(page, "10.02")
    press(page, "Continue")

    expect(page.locator("#word")).to_have_text("Pass")
    expect(page.locator("#serial")).to_have_value("")
    [listed] = api.get("/records?serial=W-71").json()["items"]
    record = api.get(f"/records/{listed['id']}").json()
    assert (record["serial"], record["characteristics"][1]["value"]) == ("W-71", 10.02)
    assert api.get("/lot?name=L1").json()["tally"]["parts"] == 1
    assert command("audit", "--config", api.config).returncode == 0


def test_a_refusal_names_a_field_by_its_label(page, api):
    pick_recipe(page)
    page.get_by_label("Lot", exact=True).fill("L1")
    page.get_by_label("Quantity").fill("1,000")
    press(page, "Begin")
    expect(page.locator("#job-form .error")).to_contain_text("Quantity, pcs: Write the number")


def test_another_part_under_a_known_number_is_never_green(page, api):
    api.make_ready()
    api.measure(serial="S-1")
    scan(page, "S-1")
    press(page, "Start")
    expect(page.locator("#repeated-text")).to_contain_text("S-1 was measured")
    page.get_by_role("button", name="The number is wrong").tap()
    expect(page.locator("#serial")).to_be_focused()
    press(page, "Start")
    page.get_by_role("button", name="Another part with this number").tap()
    expect(page.locator("#verdict.doubted")).to_contain_text("Mark it S-1 (2)")
    expect(page.locator("#serial")).to_have_value("")
