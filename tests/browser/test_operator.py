import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.pages import (
    begin_job,
    enter_temperatures,
    hesitate,
    press,
    run_cycle,
    sign_in,
    sign_in_by_form,
)
from tests.support.processes import serving, wait_for
from tests.support.service import furnish, running
from tests.support.sight import CUT_OFF


@pytest.fixture
def api(tmp_path, simulator):
    rules = examples.QUICK_RULES | {"settle_timeout_ms": 60_000}
    with in_process(furnish(tmp_path, simulator, rules=rules), simulator) as client:
        yield client


def test_two_bushes_from_sign_in_to_review(page, api, simulator):
    sign_in_by_form(page, api.url, Role.OPERATOR)
    begin_job(page, "<b>L7</b>")
    enter_temperatures(page)
    simulator.put(examples.MANDREL)
    run_cycle(page, "Set zero", "Zero set")
    for size, word in ((examples.GOOD, "Pass"), (examples.LARGE, "Fail")):
        simulator.put(examples.bush(size))
        run_cycle(page, "Start", word)
    expect(page.locator("#reasons")).to_contain_text("above the upper limit")
    expect(page.locator(".controls .counts dd:visible")).to_have_text(["1", "1", "0"])
    assert page.evaluate("document.documentElement.scrollHeight") == 720

    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/sign-in*")
    sign_in_by_form(page, f"{api.url}/records", Role.QA)
    expect(page.locator("tbody .badge")).to_have_text(["✕ Fail", "✓ Pass"])
    expect(page.locator("tbody tr").first).to_contain_text("<b>L7</b>")
    page.locator("[name=outcome]").select_option("fail")
    page.get_by_role("button", name="Find").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    page.locator("tbody a").first.click()
    expect(page.get_by_role("row", name="Correction C")).to_contain_text("-0.001")
    expect(page.locator(".chart svg")).to_have_count(2)
    page.get_by_role("button", name="Русский").click()
    expect(page.get_by_role("row", name="Корректирующий размер C")).to_contain_text("-0,001 мм")


def test_by_keyboard_with_a_scanner_and_a_double_press(page, api, simulator):
    api.make_ready()
    simulator.put(examples.bush(examples.GOOD))
    sign_in(page, api.url, Role.OPERATOR)
    expect(page.locator("#start")).to_have_attribute("aria-disabled", "false")
    page.keyboard.type("SN-42\n")
    expect(page.locator("#start")).to_be_focused()
    assert simulator.truth().strokes == 3
    page.keyboard.type("\n\n")
    expect(page.locator("#word")).to_have_text("Pass")
    assert [item["serial"] for item in api.get("/records").json()["items"]] == ["SN-42"]

    simulator.adjust(noise_mm=0.2)
    hesitate(page)
    page.keyboard.press("Enter")
    wait_for(lambda: simulator.truth().loaded)
    page.keyboard.press("Escape")
    expect(page.locator("#word")).to_have_text("Stopped")


def test_temperatures_by_touch(page, api):
    sign_in(page, api.url, Role.OPERATOR)
    begin_job(page, "L1")
    for label, keys in (("Tooling temperature", "21.5"), ("Part temperature", "23")):
        page.get_by_label(label).tap()
        for key in keys:
            page.locator(f'#temperatures-form [data-key="{key}"]').tap()
    page.get_by_role("button", name="Save").tap()
    expect(page.locator("#instruction")).to_contain_text("1.5 °C apart")


def test_a_lost_station_is_announced(page, tmp_path, simulator):
    with running(furnish(tmp_path, simulator), simulator) as api:
        api.make_ready()
        sign_in(page, api.url, Role.OPERATOR)
        expect(page.locator("#instruction")).to_contain_text("Put a bush")
        api.process.kill()
        expect(page.locator("#instruction")).to_have_text("The station does not answer.")
        expect(page.locator("#start")).to_have_attribute("aria-disabled", "true")


@pytest.mark.long
def test_in_the_demo_start_just_works(page):
    with serving("demo", "--no-browser", "--no-history", "--port", 0) as demo:
        page.goto(demo.url)
        page.get_by_role("button", name="Operator").click()
        begin_job(page, "first")
        enter_temperatures(page)
        run_cycle(page, "Set zero", "Zero set")
        run_cycle(page, "Check standard", "Verified")
        run_cycle(page, "Start", "Pass")
        page.get_by_text("Simulated bench").click()
        page.get_by_label("A small part").check()
        run_cycle(page, "Start", "Fail")
        page.get_by_label("Open the guard").check()
        expect(page.locator("#instruction")).to_have_text("Close the guard.")


def test_a_typed_reading(page, tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    wired = f'"mitutoyo-mux"\nport = "{simulator.indicator_url}"'
    config.write_text(config.read_text().replace(wired, '"keyboard"'))
    with in_process(config, simulator) as api:
        api.begin()
        simulator.put(examples.MANDREL)
        sign_in(page, api.url, Role.OPERATOR)
        press(page, "Set zero")
        for stroke in (1, 2, 3):
            expect(page.locator("#hint")).to_have_text(f"Step {stroke} of 3.")
            expect(page.get_by_label("Value, mm")).to_be_focused()
            page.keyboard.type(f"{simulator.display_mm():.3f}\n")
        expect(page.locator("#word")).to_have_text("Zero set")


def test_diagnostics_are_live(page, api, simulator):
    sign_in(page, f"{api.url}/diagnostics", Role.QA)
    expect(page.locator("code").filter(has_text="01A").first).to_be_visible()
    simulator.set_guard(False)
    expect(page.locator(".notice")).to_have_text("Close the guard.")


def test_a_mandrel_left_in_and_dirt_at_a_check(page, api, simulator):
    api.make_ready()
    sign_in(page, api.url, Role.OPERATOR)
    press(page, "Start")
    expect(page.locator("#instruction")).to_contain_text("is it a part?")
    hesitate(page)
    page.locator("#yes-no-form").get_by_role("button", name="No").tap()
    expect(page.locator("#reasons")).to_contain_text("That was the mandrel")
    api.measure()
    simulator.adjust(dirt_mm=0.03)
    api.zero()
    page.get_by_role("button", name="Русский").click()
    expect(page.locator("#reasons")).to_contain_text("отличается от прошлого нуля")
    assert page.evaluate(CUT_OFF) == []
    page.get_by_role("button", name="English").click()
    simulator.adjust(dirt_mm=0)
    run_cycle(page, "Set zero", "Zero set")
    expect(page.locator("#moved")).to_be_hidden()
