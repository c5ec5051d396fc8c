from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from station.model import Role
from tests.support.pages import sign_in
from tests.support.processes import command, serving
from tests.support.service import PASSWORD, furnish, running


def certificate(page):
    address = page.get_by_role("link", name="Certificate (English)").evaluate("link => link.href")
    return " ".join(
        p.extract_text() for p in PdfReader(BytesIO(page.request.get(address).body())).pages
    )


def submit(page, button):
    with page.expect_navigation():
        page.get_by_role("button", name=button).click()


def test_from_a_drifted_zero_to_the_certificate(page, tmp_path, simulator):
    with running(furnish(tmp_path, simulator), simulator, Role.OPERATOR) as api:
        api.make_ready("7/B")
        for size in (34.060, 34.065, 34.070):
            api.measure(size)
        api.ok("/bench/job/end")
        simulator.adjust(drift_mm=0.004)
        assert api.zero()["flags"] == ["drifted"]

        sign_in(page, api.url, Role.QA)
        expect(page.get_by_text("Suspect")).to_have_count(3)
        page.get_by_role("link", name="7/B").first.click()
        submit(page, "Close the lot")
        page.get_by_label("Your password").fill(PASSWORD)
        page.get_by_role("button", name="Release the lot").click()
        expect(page.get_by_role("alert")).to_contain_text("Records in doubt: 3")
        assert "DRAFT" in certificate(page)

        page.get_by_label("Select all").check()
        page.get_by_label("Decision").select_option("concession")
        page.get_by_label("Reason", exact=True).fill("Far enough from both limits")
        submit(page, "Decide")
        page.get_by_label("Your password").fill(PASSWORD)
        submit(page, "Release the lot")
        expect(page.locator("h1")).to_contain_text("Released")
        text = certificate(page)
        assert ("DRAFT" in text, "Far enough" in text, "quentin" in text) == (False, True, True)

        api.begin("7/B")
        api.zero()
        api.reach("blocked")
        assert api.post("/bench/measure").json()["code"] == "lot_closed"
    result = command("certificate", "--lot", "7/B", "--out", "c.pdf", cwd=tmp_path)
    assert (result.stdout, (tmp_path / "c.pdf").read_bytes()[:4]) == ("Wrote c.pdf.\n", b"%PDF")


def test_the_demo_has_something_on_every_page(page, tmp_path):
    with serving("demo", "--no-browser", "--port", 0, "--data", tmp_path) as demo:
        page.goto(demo.url)
        page.get_by_role("button", name="Administrator").click()
        page.wait_for_url("**/bench")
        for path in ("review", "lots", "records", "studies", "setup/recipes", "setup/tooling"):
            page.goto(f"{demo.url}/{path}")
            expect(page.locator("tbody a").first).to_be_visible()
        page.goto(f"{demo.url}/process")
        expect(page.locator(".chart svg")).to_have_count(5)
        page.locator(".chart .mark-symbol path").first.click()
        page.wait_for_url("**/records/*")
        for recipe, charts in (("shell-64-crush-b", 4), ("30A34x30-rings", 2)):
            page.goto(f"{demo.url}/process?recipe={recipe}")
            expect(page.locator(".chart svg")).to_have_count(charts)

        page.goto(f"{demo.url}/bench")
        page.get_by_label("Recipe").select_option("30A34x30-S3")
        page.get_by_label("Lot").fill("new")
        page.get_by_role("button", name="Begin").click()
        page.locator("#temperatures-form").get_by_role("button", name="Cancel").click()
        page.locator("#alarm").click()
        page.get_by_label("Cause").fill("Tool wear")
        page.get_by_label("Action").fill("Tool changed")
        page.locator("#alarm-form").get_by_role("button", name="Save").click()
        expect(page.locator("#verdict")).to_be_visible()
        expect(page.locator("#alarm")).to_be_hidden()
    assert command("audit", cwd=tmp_path).returncode == 0
