"""A check standard is made at the bench, signed by QA, charted, and named on the certificate."""

import pytest
from playwright.sync_api import expect

from station.language import LANGUAGES
from station.model import Role
from tests.support import examples
from tests.support.examples import GOOD, MANDREL, STANDARD, TOOLING_ID, bush
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.pages import run_cycle, sign_in, speak
from tests.support.service import PASSWORD, furnish
from tests.support.sight import EACH_LANGUAGE, faults_in

KEPT = "C1-bench-1"


@pytest.mark.parametrize("code", EACH_LANGUAGE)
@pytest.mark.long
def test_from_a_good_part_to_a_signed_standard_and_its_stop(page, tmp_path, simulator, code):
    _, faults = LANGUAGES[code].text, faults_in(code)

    def cycle(piece, label, word):
        simulator.put(piece)
        run_cycle(page, _(label), _(word))

    def sees(selector, text):
        expect(page.locator(selector).filter(has_text=text).first).to_be_visible()
        assert faults(page) == [], selector

    config = furnish(tmp_path, simulator, documents=[examples.usual_recipe(), examples.tooling()])
    with in_process(config, simulator, Role.OPERATOR) as api:
        api.make_ready()
        sign_in(page, api.url, Role.OPERATOR)
        speak(page, api.url, code)
        page.reload()
        sees("#standard", _("There is no check standard yet. This part would do.")[:25])
        cycle(bush(STANDARD), "Start", "Pass")
        sees("#keep", _("Make it the check standard"))
        page.locator("#keep").tap()
        sees("#hint", KEPT)
        for is_last_round in (False, True):
            for _insertion in range(3):
                cycle(bush(STANDARD), "Check standard", "Recorded")
            if not is_last_round:
                cycle(MANDREL, "Set zero", "Zero set")
        sees("#standard", KEPT)
        cycle(bush(GOOD), "Start", "Pass")
        api.ok("/bench/job/end")
        api.zero()
        api.ok("/lot/state", name="L1", state="closed")
        api.sign_in(Role.QA)
        release = {"name": "L1", "state": "released", "password": PASSWORD}
        assert api.post("/lot/state", json=release).json()["code"] == "unverified"

        sign_in(page, f"{api.url}/setup/tooling/view?id={TOOLING_ID}", Role.QA)
        sees(".standard", _("To be signed"))
        page.get_by_label(_("Your password")).fill(PASSWORD)
        with page.expect_navigation():
            page.get_by_role("button", name=_("Sign its value")).click()
        sees(".standard", "quentin")
        api.ok("/lot/state", **release)
        assert api.get("/lot?name=L1").json()["released_quantity"] == 1  # The other is kept.
        paper = text_of(api.get("/lot/report?name=L1&language=en").content)
        for words in (
            f"2 parts, the bench was verified with the check standard {KEPT}",
            "kept back",
        ):
            assert words in paper

        api.sign_in(Role.OPERATOR)
        api.begin("L2")
        simulator.adjust(dirt_mm=0.02)
        sign_in(page, f"{api.url}/bench", Role.OPERATOR)
        for _try in range(2):
            cycle(MANDREL, "Set zero", "Zero set")
            cycle(bush(STANDARD), "Check standard", "Not verified")
        sees("#instruction", KEPT)
        assert api.get("/lot?name=L1").json()["findings"][0]["code"] == "out_of_control"
        sign_in(page, f"{api.url}/setup/tooling/view?id={TOOLING_ID}", Role.QA)
        sees(".standard", _("Out of control"))
        expect(page.locator(".standard .chart svg")).to_be_visible()
