"""A shift at a bench that three presses share, by touch, through to their certificates."""

import re

import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.browser.touch import Fingers
from tests.support import examples
from tests.support.examples import MANDREL, STANDARD, bush
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.pages import hesitate, press, scan, sign_in
from tests.support.presses import PLAN, hastened_clock
from tests.support.service import PASSWORD, furnish

GOOD = (34.063, 34.068, 34.060, 34.066, 34.064)
WEARING = (34.077, 34.079, 34.076, 34.080, 34.078)
WORN_OUT = (34.081, 34.094, 34.079, 34.096, 34.080)
REACTION = "Tag the box red."


@pytest.fixture
def api(tmp_path, simulator):
    recipe = examples.usual_recipe(control_plan=PLAN | {"reaction": REACTION}, trace="Press")
    config = furnish(
        tmp_path, simulator, documents=[recipe, examples.tooling(), examples.standard()]
    )
    with hastened_clock() as wait, in_process(config, simulator) as client:
        client.wait = wait
        yield client


class Patroller(Fingers):
    def row(self, lot):
        return self.page.locator(f'#presses [data-lot="{lot}"]')

    def rows(self, *lots):
        expect(self.page.locator("#presses b")).to_have_text([f"P{x[1]} · {x}" for x in lots])

    def new_run(self, lot, purpose="first_off"):
        page = self.page
        page.locator("#found button").tap()
        self.type(lot)
        page.locator("#job-form").get_by_label("Press", exact=True).tap()
        self.type(f"P{lot[1]}")
        page.locator("#job-form [name=quantity]").tap()
        self.type("9000", alphabet=None)
        self.tap("Hide", "#keyboard")
        page.locator("#job-form [name=purpose]").select_option(purpose)
        self.sees("#job-form")
        press(page, self._("Begin"))

    def prove(self):
        self.sees("#temperatures-form")
        for name in ("block_c", "part_c"):
            self.page.locator(f"[name={name}]").tap()
            self.pad("#temperatures-form", "21")
        self.tap("Save", "#temperatures-form")
        self.cycle(MANDREL, "Set zero", "Zero set")
        self.cycle(bush(STANDARD), "Check standard", "Verified")

    def check(self, sizes):
        """From its temperatures to its end."""
        self.prove()
        for done, size in enumerate(sizes, 1):
            self.cycle(bush(size), "Start", "Fail" if size > 34.085 else "Pass")
            is_held = max(sizes[:done]) > 34.085
            expect(self.page.locator("#verdict.pass:not(.doubted)")).to_have_count(int(not is_held))
            expect(self.page.locator("#so-far")).to_contain_text(str(done))
        if max(sizes) > 34.085:
            self.sees("#reaction", REACTION)
        self.api.simulator.put(MANDREL)
        press(self.page, self._("Check zero"))
        self.sees("#press")
        expect(self.page.locator("#press-pieces span")).to_have_count(len(sizes))

    def back(self):
        self.page.locator("#all-presses").tap()
        self.sees("#presses")

    def count(self, digits):
        self.page.locator("#press [name=count]").tap()
        expect(self.page.locator("#keyboard button")).to_have_count(len("1234567890") + 3)
        self.type(digits, alphabet=None)
        self.tap("Enter", "#keyboard")
        self.sees("#presses")

    def approve(self):
        self.tap("Approve", "#press")
        self.page.locator("#approval [name=approver]").select_option("quentin")
        self.sees("#approval")
        self.page.locator("#approval [name=password]").tap()
        self.type(PASSWORD)
        self.tap("Enter", "#keyboard")
        self.sees("#presses")

    def more(self, lot, action):
        self.row(lot).locator("+ button").tap()
        self.tap(action, "#press")


def set_the_presses_up(operator):
    operator.new_run("L1", "setup")
    operator.prove()
    operator.cycle(bush(34.095), "Start", "Set-up piece")
    expect(operator.page.locator("#destination")).to_contain_text(re.compile(r"0[.,]0(29|30|31) "))
    operator.sees("#verdict.zero")
    expect(operator.page.locator("#count-fail")).to_have_text("–")
    operator.tap("End job")
    operator.tap("First-off", "#press")
    for following in ("L2", "L3", None):
        operator.check(GOOD[:3])
        operator.approve()
        operator.api.wait(5)
        if following:
            operator.new_run(following)
    operator.rows("L1", "L2", "L3")


def patrol_twice(operator):
    page, api = operator.page, operator.api
    api.wait(48)
    expect(page.locator("#instruction")).to_contain_text("P1 · L1")
    operator.sees("#presses .late", "L1")
    press(page, operator._("Begin check"))
    operator.check(WEARING)
    page.locator("#press [name=count]").tap()
    operator.type("30000", alphabet=None)
    operator.tap("Enter", "#keyboard")
    operator.sees("#press .error", "9000")
    page.locator("#press [name=count]").tap()
    operator.tap("Delete", "#keyboard")
    operator.count("")
    operator.rows("L2", "L3", "L1")
    taps = page.evaluate("taps")
    operator.row("L2").tap()
    operator.sees("#temperatures-form")
    assert page.evaluate("taps") == taps + 1
    operator.check(GOOD)
    operator.back()

    api.wait(60)  # Nobody has checked the third press.
    assert "L3" in api.get(f"{api.url}/wall").text.partition('id="need-presses"')[2][:900]
    operator.more("L2", "First-off")
    operator.sees("#press .error", operator._("First-off"))
    operator.tap("Last-off", "#press")
    operator.check(GOOD[:1])
    operator.tap("Close the lot", "#press")
    operator.rows("L3", "L1")
    scan(page, "L1")
    operator.check(WORN_OUT)
    operator.sees("#press-standing", "3000")
    operator.count("6000")


def finish_the_runs(operator):
    operator.row("L3").tap()
    operator.check(GOOD)
    operator.tap("Press stopped", "#press")
    operator.sees('#presses [data-lot="L3"]', operator._("Press stopped"))
    operator.row("L1").tap()
    expect(operator.page.locator("#press-actions")).not_to_contain_text(operator._("Patrol check"))
    operator.tap("First-off", "#press")
    operator.check(GOOD[:3])
    operator.count("6000")
    operator.row("L1").locator("+ button").tap()
    operator.approve()
    operator.more("L3", "It runs again")
    for lot in ("L1", "L3"):
        operator.more(lot, "Last-off")
        operator.check(GOOD[:1])
        operator.tap("Close the lot", "#press")
    expect(operator.page.locator("#presses")).to_be_hidden()


def release(desk, lot, cause=None, answer=None):
    page, _ = desk.page, desk._
    page.goto(f"{desk.api.url}/lot?name={lot}")
    if cause:
        form = page.locator(f"[data-cause={cause}]")
        form.locator("[name=answer]").select_option(answer)
        form.locator("[name=reason]").fill("Looked at the boxes")
        form.locator("[name=password]").fill(PASSWORD)
        desk.sees(".checks")
        form.get_by_role("button").tap()
        expect(page.locator(".finding")).to_have_count(0)
    page.get_by_label(_("Your password, to sign")).fill(PASSWORD)
    desk.tap("Release the lot")
    desk.sees("#certificates")
    paper = desk.api.get("/lot/report", params={"name": lot, "language": "en"})
    return desk.api.get(f"/lot?name={lot}").json()["released_quantity"], text_of(paper.content)


def test_the_pieces_of_an_inch_drawing_are_shown_in_inches(page, api):
    bore = {"label": "Bore", "size": "1.000 ±.002 in"}
    plan = PLAN | {"first_off": 1}
    recipe = {"id": "inch", "method": "inspection", "characteristics": [bore], "control_plan": plan}
    api.ok("/setup/recipes", content=recipe)
    api.ok("/bench/job", recipe="inch", lot="L1", purpose="first_off", quantity=100)
    sign_in(page, f"{api.url}/bench", Role.OPERATOR)
    press(page, "Start")
    expect(page.locator("#instruction")).to_contain_text("Bore")
    hesitate(page)
    page.keyboard.type("1.0015\n", delay=80)
    expect(page.locator("#press-pieces span")).to_contain_text("1.0015")
    expect(page.locator("#press-pieces small")).to_contain_text("0.998 … 1.002")


@pytest.mark.long
@pytest.mark.parametrize("code", ["en", "ru"])
def test_a_shift_of_three_presses(page, api, code):
    operator = Patroller(page, api, code)
    sign_in(page, f"{api.url}/bench", Role.OPERATOR)
    set_the_presses_up(operator)
    patrol_twice(operator)
    finish_the_runs(operator)

    page.context.new_page()  # The desk has a keyboard.
    desk = Fingers(page.context.pages[-1], api, code, has_keys=True)
    sign_in(desk.page, f"{api.url}/review", Role.QA)
    worn, sound = release(desk, "L1", "check_failed", "reject"), release(desk, "L2")
    missed = release(desk, "L3", "check_missed", "accept")
    assert (worn[0], sound[0], missed[0]) == (6000, 9000, 9000)
    assert "6000 of the lot’s 9000 parts are released" in worn[1]
    assert "3000 parts were scrapped" in worn[1]
    assert "A check was missed" in missed[1]
    assert "None: nothing was rejected" in sound[1]
    assert api.get("/overview").json()["parts"] == 17 + 9 + 9
