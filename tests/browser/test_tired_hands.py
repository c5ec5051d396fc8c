"""Slips at the touch screen that must cost no verdict, serial number or check."""

import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.in_process import in_process
from tests.support.pages import enter_temperatures, hesitate, press, run_cycle, scan, sign_in
from tests.support.service import furnish
from tests.support.sight import faults


@pytest.fixture
def zeroed(page, api):
    api.make_ready()
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#word")).to_have_text("Zero set")


def test_a_fail_is_not_hidden_by_the_enlarged_picture(page, api, zeroed):
    page.locator("#enlarge").tap()
    expect(page.locator("#picture-sheet")).to_be_visible()
    api.measure(examples.LARGE)
    expect(page.locator("#word")).to_have_text("Fail")
    expect(page.locator("#picture-sheet")).to_be_hidden()


def test_a_scan_replaces_the_serial_number_wherever_the_focus_is(page, api, simulator, zeroed):
    page.locator("#serial").fill("OLD-1")
    page.locator("#enlarge").tap()
    scan(page, "NEW-2")
    expect(page.locator("#serial")).to_have_value("NEW-2")
    simulator.put(examples.bush(examples.GOOD))
    run_cycle(page, "Start", "Pass")
    assert [item["serial"] for item in api.get("/records").json()["items"]] == ["NEW-2"]


def test_a_second_tap_on_end_job_skips_no_check(page, api, zeroed):
    api.measure()
    api.reach("ready")
    for offered in ("End job", "Keep working"):
        expect(page.locator("#end")).to_have_text(offered)
        hesitate(page)
        page.locator("#end").tap()
    expect(page.locator("#end")).to_have_text("End job")
    assert api.get("/bench").json()["job"]["lot"] == "L1"
    hesitate(page)
    page.locator("#end").tap()
    expect(page.locator("#check")).to_have_text("End unchecked")
    page.locator("#check").tap()
    expect(page.locator("#hint")).to_contain_text("would stay unconfirmed")
    assert api.get("/bench").json()["job"]["lot"] == "L1"
    hesitate(page)
    page.locator("#check").tap()
    expect(page.locator("#summary")).to_be_visible()


def test_the_summary_outlives_a_reload(page, api, zeroed):
    api.measure()
    expect(page.locator("#word")).to_have_text("Pass")
    api.reach("ready")
    api.ok("/bench/job/end", unchecked=True)
    expect(page.locator("#summary")).to_be_visible()
    page.reload()
    expect(page.locator("#summary dd:visible")).to_have_text(["1", "0", "0"])
    expect(page.locator("#close-lot")).to_be_visible()


def test_a_slipped_temperature_and_the_end_of_the_lot(page, api):
    api.ok("/bench/job", recipe=RECIPE_ID, tooling=TOOLING_ID, lot="L1", quantity=1)
    sign_in(page, f"{api.url}/bench", Role.ADMIN)
    page.get_by_label("Tooling temperature").fill("21")
    page.get_by_label("Part temperature").fill("210")
    page.get_by_role("button", name="Save").tap()
    expect(page.locator("#temperatures-form .error")).to_contain_text("210 °C cannot be right")
    expect(page.get_by_label("Tooling temperature")).to_have_value("21")
    page.locator('#temperatures-form [data-key="2"]').tap()
    expect(page.get_by_label("Part temperature")).to_have_value("2")
    enter_temperatures(page)
    api.zero(), api.measure()
    expect(page.locator("#instruction")).to_contain_text("That is all that the lot needs.")
    expect(page.locator("#start")).to_have_text("End job")
    api.simulator.put(examples.bush(examples.GOOD))
    page.get_by_role("button", name="One more part").tap()
    page.get_by_role("button", name="Start", exact=True).tap()
    expect(page.locator("#so-far")).to_contain_text("2 of 1")
    api.reach("ready")
    api.ok("/bench/job/end", unchecked=True)
    press(page, "Close the lot")
    expect(page.locator("#start")).to_have_text("Choose job")
    assert api.get("/lot?name=L1").json()["state"] == "closed"


def test_a_sample_that_is_complete_and_has_failed_says_that_it_failed(page, api):
    sampled = examples.recipe(sampling={"aql": "6.5"}).model_dump(mode="json")
    api.ok("/setup/recipes", content=sampled, based_on=1)
    api.make_ready(quantity=8)  # ISO 2859-1, letter A: two parts, and neither may fail.
    api.measure(), api.measure(examples.LARGE)
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#so-far")).to_contain_text("2 of 2")
    api.ok("/bench/temperatures", block_c=22, part_c=22)  # Has the guide drawn again.
    expect(page.locator("#temperatures")).to_contain_text("22")
    expect(page.locator("#instruction")).to_contain_text("The sample has failed.")
    page.locator("#start", has_text="End job").tap()
    api.reach("needs_zero"), api.zero()
    expect(page.locator("#summary-qa")).to_have_text("The sample has failed. Tell QA.")
    assert faults(page) == []
    assert "The sample has failed" in api.get("/lot/label", params={"name": "L1"}).text


def test_the_summary_has_the_doubts_that_its_closing_check_brought(page, api):
    api.make_ready()
    api.measure(), api.measure()
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#count-pass")).to_have_text("2")
    api.ok("/bench/job/end")
    api.simulator.adjust(drift_mm=0.06)
    api.zero(), api.zero()
    expect(page.locator("#summary dd:visible")).to_have_text(["0", "0", "2", "0"])


def test_the_first_administrator_is_led_to_the_recipes(page, tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator, documents=[]), simulator) as api:
        sign_in(page, f"{api.url}/bench", Role.ADMIN)
        page.get_by_role("link", name="Set-up").click()
        page.wait_for_url("**/setup/recipes")
