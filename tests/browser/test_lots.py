"""From a job with a quantity to an issued certificate, and back when the lot comes into doubt."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from station.model import Role
from station.store import Store
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.pages import (
    enter_temperatures,
    pick_recipe,
    press,
    run_cycle,
    sign_in,
    sign_in_by_form,
)
from tests.support.processes import command
from tests.support.service import PASSWORD, Client, furnish


def certificate(page, name="Certificate (English)"):
    address = page.get_by_role("link", name=name).first.evaluate("link => link.href")
    return text_of(page.request.get(address).body())


def submit(page, button, within=None):
    page.wait_for_load_state()
    with page.expect_navigation():
        (within or page).get_by_role("button", name=button, exact=True).click()


def answer(page, choice, reason):
    form = page.locator(".finding").first
    form.get_by_role("combobox").select_option(choice)
    form.get_by_label("Reason").fill(reason)
    if choice == "accept":
        form.get_by_label("Password").fill(PASSWORD)
    submit(page, "Give the answer", form)


def sign(page, button, reason=""):
    page.get_by_label("Remark, or reason").fill(reason)
    page.get_by_label("Your password").fill(PASSWORD)
    submit(page, button)


@pytest.mark.long
def test_from_a_drifted_zero_to_the_certificate_and_its_withdrawal(page, tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator, Role.OPERATOR) as api:
        api.make_ready("7/8")
        for number, size in enumerate((34.060, 34.065, 34.070)):
            api.measure(size, serial=f"S{number}")
        api.ok("/bench/job/end")
        simulator.adjust(drift_mm=0.045)
        assert [api.zero()["flags"] for _ in range(2)] == [["drifted"], ["moved"]]

        sign_in_by_form(page, api.url, Role.QA)
        page.get_by_role("link", name="Open findings").click()
        expect(page.locator("#findings tbody tr")).to_contain_text(["The zero moved by 0.045 mm"])
        page.get_by_role("link", name="7/8").click()
        expect(page.get_by_text("Suspect")).to_have_count(3)
        found = Axe().run(page).response["violations"]
        assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []
        page.get_by_text("Correct its name").click()
        page.get_by_label("Lot", exact=True).fill("7/B")
        page.get_by_label("Why it is corrected").fill("Misread")
        submit(page, "Correct")
        submit(page, "Close the lot")
        page.get_by_label("Your password").fill(PASSWORD)
        page.get_by_role("button", name="Release the lot").click()
        expect(page.get_by_role("alert")).to_contain_text("3 parts are in doubt")
        assert "DRAFT" in certificate(page)

        page.get_by_label("S2").check()
        answer(page, "accept", "Far enough from both limits")
        answer(page, "reject", "Too near")
        page.get_by_label("Remark, or reason").fill("Hold it: cracks")
        page.get_by_label("Your password").fill(PASSWORD)
        page.keyboard.press("Enter")
        sign(page, "Release the lot")
        expect(page.locator("h1")).to_have_text("Lot 7/B Released")
        assert "cracks" not in certificate(page)
        text = certificate(page, "Lot report")
        assert "DRAFT" not in text
        for words in ("Far enough", "quentin", "2 of 3", "Rejected: S2", "7/8 → 7/B"):
            assert words in text

        api.begin("7/B")
        api.reach("blocked")
        assert api.post("/bench/measure").json()["code"] == "lot_closed"

        page.goto(f"{api.url}/setup/tooling/recall?id={examples.TOOLING_ID}")
        page.get_by_label("Reason").fill("Dropped")
        submit(page, "Flag the records and stop the tool")
        page.goto(f"{api.url}/lots?q=7/b")
        expect(page.locator("tbody tr")).to_contain_text(["Released, now in doubt"])
        page.get_by_role("link", name="7/B").click()
        sign(page, "Hold the lot", "The block was dropped")
        expect(page.locator("#certificates")).to_contain_text("Withdrawn The block was dropped")
        page.get_by_text("Give the lot up").click()
        page.get_by_label("Why it is given up").fill("Scrapped")
        page.get_by_label("Password", exact=True).fill(PASSWORD)
        submit(page, "Reject the lot")
        expect(page.locator("h1")).to_contain_text("Lot rejected")
    result = command("certificate", "--lot", "7/B", "--out", "c.pdf", cwd=tmp_path)
    assert result.stdout == "Wrote c.pdf, as a draft: the lot is not released.\n"


def test_the_operator_sees_the_sample_and_what_qa_wants(page, tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
        store.documents.add([examples.recipe(sampling={"aql": "6.5"}, trace=["lot"])], "test")
    with in_process(config, simulator, Role.OPERATOR) as api, Client(api.url) as qa:
        sign_in(page, api.url, Role.OPERATOR)
        pick_recipe(page)
        page.get_by_label("Lot", exact=True).fill("L1")
        page.get_by_label("lot", exact=True).fill("of the strip")
        press(page, "Begin")
        expect(page.get_by_label("Quantity")).to_be_focused()
        page.get_by_label("Quantity").fill("50")
        press(page, "Begin")
        enter_temperatures(page)
        api.zero()
        expect(page.locator("#so-far")).to_have_text("Sample: 0 of 8")
        simulator.put(examples.bush(examples.GOOD))
        run_cycle(page, "Start", "Pass")
        expect(page.locator("#so-far")).to_have_text("Sample: 1 of 8")

        qa.sign_in(Role.QA)
        [record] = qa.get("/records").json()["items"]
        assert (record["lot"], record["trace"]) == ("L1", {"lot": "of the strip"})
        qa.ok("/decisions", records=[record["id"]], decision="remeasure", reason="Oily")
        expect(page.locator("#instruction")).to_contain_text(record["started_at"][11:19])
        expect(page.locator("#instruction")).to_contain_text(record["characteristics"][0]["text"])
        expect(page.locator("#so-far")).to_have_text("Sample: 0 of 8")
        api.measure()
        expect(page.locator("#instruction")).to_contain_text("Put a bush")
