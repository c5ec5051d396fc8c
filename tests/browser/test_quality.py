import pytest
from playwright.sync_api import expect

from tests.support.demo import entered, history_arrives
from tests.support.pages import enter_temperatures, name_lot, pick_recipe, press, run_cycle
from tests.support.processes import command, serving


@pytest.mark.long
def test_the_demo_has_something_on_every_page(page, tmp_path):
    with serving("demo", "--no-browser", "--port", 0, "--speed", 200, "--data", tmp_path) as demo:
        page.goto(demo.url)
        page.get_by_role("button", name="Administrator").click()
        page.wait_for_url("**/bench")
        with entered(demo) as api:
            history_arrives(api)
            conceded = api.get("/records?lot=R-12&decision=concession").json()["items"]
        # "The tighter fit" is a bush that is too large for the GO ring.
        assert [[x["conforms"] for x in r["characteristics"]] for r in conceded] == [[False, True]]
        expect(page.locator("#arriving")).to_be_hidden()
        for path in ("review", "lots", "records", "studies", "setup/recipes", "setup/tooling"):
            page.goto(f"{demo.url}/{path}")
            expect(page.locator("tbody a").first).to_be_visible()
        page.goto(f"{demo.url}/wall")
        for need in ("#need-alarms", "#need-calibrations"):
            expect(page.locator(f"{need} li > *").first).to_be_visible()
        for name in page.locator("#need-alarms li > *, #need-calibrations li > *").all():
            assert name.evaluate("box => box.scrollWidth <= box.clientWidth"), name.inner_text()
        page.goto(f"{demo.url}/process")
        expect(page.locator(".chart svg").first).to_be_visible()
        page.goto(f"{demo.url}/process?recipe=30A34x30-S3")
        expect(page.locator(".chart svg")).to_have_count(6)
        page.locator(".chart .mark-symbol path[aria-label*='B-101']").first.click()
        page.wait_for_url("**/records/*")
        for recipe, charts in (("shell-64-crush-b", 5), ("30A34x30-rings", 2)):
            page.goto(f"{demo.url}/process?recipe={recipe}")
            expect(page.locator(".chart svg")).to_have_count(charts)

        page.goto(f"{demo.url}/bench")
        pick_recipe(page)
        page.get_by_label("Quantity").fill("1")
        name_lot(page, "new")
        page.locator("#temperatures-form").get_by_role("button", name="Cancel").click()
        page.locator("#alarm").click()
        page.get_by_label("Cause").fill("Tool wear")
        page.get_by_label("Action").fill("Tool changed")
        page.locator("#alarm-form").get_by_role("button", name="Save").click()
        expect(page.locator("#idle")).to_be_visible()
        expect(page.locator("#alarm")).to_be_hidden()

        press(page, "Temperatures")
        enter_temperatures(page)
        run_cycle(page, "Set zero", "Zero set")
        run_cycle(page, "Check standard", "Verified")
        run_cycle(page, "Start", "Pass")
        expect(page.locator("#so-far")).to_have_text("✓ 1 of 1")
        press(page, "End job")
        run_cycle(page, "Check zero", "Zero set")
        page.get_by_role("button", name="Sign out").click()
        page.get_by_role("button", name="QA", exact=True).click()
        page.wait_for_url("**/overview")
        # The chart's past ends in a worn tool, so the new part may well break a rule.
        for alarm in page.request.get(f"{demo.url}/api/v1/alarms").json():
            said = {"cause": "New tool", "action": "None"}
            page.request.post(f"{demo.url}/api/v1/alarms/{alarm['id']}/answer", data=said)
        page.goto(f"{demo.url}/lot?name=new")
        page.get_by_role("button", name="Close the lot").click()
        expect(page.locator("h1")).to_have_text("Lot new Closed")
        page.get_by_label("Your password").fill("demo-password")
        page.get_by_role("button", name="Release the lot").click()
        expect(page.locator("#certificates")).to_contain_text("Valid")
    assert command("audit", cwd=tmp_path).returncode == 0
