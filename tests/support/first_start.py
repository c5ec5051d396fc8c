"""An engineer sets a bench up in the browser, an operator measures, and QA releases the lot."""

import threading
from contextlib import contextmanager

import httpx
from playwright.sync_api import expect

from simulators import Grip
from station.language import LANGUAGES
from tests.rigs.engineer import Engineer
from tests.support import examples
from tests.support.examples import GOOD, MANDREL, STANDARD, bush
from tests.support.office import text_of
from tests.support.pages import hesitate, press, run_cycle
from tests.support.processes import free_port
from tests.support.rigs import LOAD_N
from tests.support.service import PASSWORD
from tests.support.sight import faults_in

COMPANY, RECIPE, LOT = "Ильич & Sons", "30x34x30", "L-1"


class FirstStart:
    def __init__(self, page, url, simulator, code="en"):
        self.page, self.url, self.simulator, self.code = page, url, simulator, code
        self._, self.rig = LANGUAGES[code].text, simulator.wiring.rig

    def walk(self):
        """Gives the certificate's text."""
        self.simulator.mount(examples.BLOCK)
        if self.rig == "valve":
            self.simulator.regulate(LOAD_N)
        self.found()
        self.plug_in()
        with self._hand_on_the_lever():
            self.accept()
            self.add_people()
            self.enter_the_drawing()
            self.enter_the_tooling()
            self.measure()
        return self.release()

    def found(self):
        page = self.page
        page.goto(self.url)
        if self.code != "en":
            page.get_by_role("button", name=LANGUAGES[self.code].name).click()
        self.sees("h1", self._("Welcome"))
        self.fill(organisation=COMPANY, name="ada", password=PASSWORD, password_again="other")
        self.click("Go on")
        self.sees("[role=alert]", self._("The two passwords differ. Type both again."))
        self.fill(password_again=PASSWORD)
        self.click("Go on")
        self.go_on("The rig and its devices")

    def plug_in(self):
        page, wired = self.page, self.simulator.settings()
        page.locator(f'.rigs [href="?rig={self.rig}"]').click()
        devices = {name: keys for name, keys in wired.items() if "port" in keys}
        for name, keys in (devices | wired["indicators"]).items():
            card = page.locator(f"[data-table={name}]")
            port = card.locator("[data-key=port] input")
            port.fill(keys["port"].rpartition(":")[0] + f":{free_port()}")
            self.sees(f"[data-table={name}] .finding-line", "✕")
            port.fill(keys["port"])
            self.sees(f"[data-table={name}] .finding-line", "✓")
        self.simulator.adjust(drift_mm=0.25)
        shown = f"{self.simulator.display_mm():.3f} mm"
        self.sees("[data-table=main] .finding-line", shown)
        self.simulator.adjust(drift_mm=0)
        self.click("Save")
        self.go_on("The acceptance test")

    def accept(self):
        """The engineer reads English, so this step is always in that language."""
        page, engineer = self.page, Engineer(self.simulator, reference_n=LOAD_N)
        self._speak("en")
        self.sees("#begin")
        self.fill(load_n=str(LOAD_N))
        page.get_by_role("button", name="Begin").click()
        expect(page.locator("#trial")).to_be_visible()
        heard, answered, pictures = set(), None, set()
        while not page.locator("#ended").is_visible():
            question, text, told, scene = page.evaluate(_ON_THE_PAGE)
            if scene not in pictures:
                pictures.add(scene)
                self.sees("main")
            for sentence in (x for x in told.split(". ") if x not in heard):
                heard.add(sentence)
                engineer.hear(sentence)
            if question and question != answered:
                answered, heard = question, set()
                self._answer(engineer, text)
            page.wait_for_timeout(30)
        self.sees("#verdict", "The rig is accepted")
        if "io" in self.simulator.settings():  # A valve rig's last check is its emergency stop.
            self.sees("#to-do", "release the emergency stop")
        engineer.hear(page.locator("#to-do").inner_text())
        assert len(pictures) > 3
        self._speak(self.code)
        page.locator("#ended .primary").click()
        self.go_on("People")

    def add_people(self):
        for name, role in (("olga", "operator"), ("quentin", "qa")):
            self.fill("#add", name=name, password=PASSWORD)
            self.page.locator("#add [name=role]").select_option(role)
            self.submit("Add an account")
        self.back_to("The first drawing")

    def enter_the_drawing(self):
        self.fill("#bush", bore_mm="30", outside_diameter_mm="34", width_mm="30", lining_mm="0,45")
        self.page.locator("#bush [name=material]").select_option("steel-copper")
        self.submit("Work it out")
        self.page.locator("#confirm [type=checkbox]").check()
        self.submit("Make its recipes")
        self.back_to("Its tooling")

    def enter_the_tooling(self):
        page = self.page
        page.locator("[name=of]").select_option(examples.TOOLING["kind"])
        with page.expect_navigation():
            page.locator("form:has([name=of]) button").click()
        for key, value in examples.TOOLING.items():
            if key != "kind":
                page.locator(f"[data-key={key}] input").fill(str(value))
        with page.expect_navigation():
            page.locator("#editor .primary").click()
        self.back_to("The first part")

    def measure(self):
        page, _ = self.page, self._
        self._sign_in("olga", "/bench")
        page.locator(f'[data-recipe="{RECIPE}"]').first.click()
        page.get_by_label(_("Lot"), exact=True).fill(LOT)
        press(page, _("Begin"))
        page.get_by_label(_("Tooling temperature")).fill("21,2")
        page.get_by_label(_("Part temperature")).fill("21.5")
        self.click("Save")
        self._cycle(MANDREL, "Set zero", "Zero set")
        self._cycle(bush(STANDARD), "Start", "Pass")
        page.locator("#keep").tap()
        for is_last_round in (False, True):
            for _insertion in range(3):
                self._cycle(bush(STANDARD), "Check standard", "Recorded")
            if not is_last_round:
                self._cycle(MANDREL, "Set zero", "Zero set")
        self._cycle(bush(GOOD), "Start", "Pass")
        self.sees("#verdict")
        page.locator("#end").tap()
        self._cycle(MANDREL, "Check zero", "Zero set")
        self.click("Close the lot")
        self.sees("#lot-closed")

    def release(self):
        page, _ = self.page, self._
        self._sign_in("quentin", f"/setup/tooling/view?id={examples.TOOLING_ID}")
        page.get_by_label(_("Your password")).fill(PASSWORD)
        self.submit("Sign its value")
        page.goto(f"{self.url}/lot?name={LOT}")
        page.get_by_label(_("Your password")).fill(PASSWORD)
        self.submit("Release the lot")
        self.sees("h1", _("Released"))
        paper = page.request.get(f"{self.url}/api/v1/lot/certificate?name={LOT}&language=en")
        return text_of(paper.body())

    def sees(self, selector, text=""):
        expect(self.page.locator(selector).filter(has_text=text)).to_be_visible()
        assert faults_in(self.code)(self.page) == [], selector

    def fill(self, form="form", **fields):
        for name, value in fields.items():
            self.page.locator(f"{form} [name={name}]").fill(value)

    def click(self, name):
        self.page.get_by_role("button", name=self._(name), exact=True).click()

    def submit(self, name):
        self.page.wait_for_load_state()
        with self.page.expect_navigation():
            self.click(name)

    def go_on(self, step):
        self.sees(".steps .next", self._(step))
        with self.page.expect_navigation():
            self.page.locator("#next").click()

    def back_to(self, step):
        self.page.locator(".guide-line a").click()
        self.go_on(step)

    def _answer(self, engineer, text):
        page = self.page
        hesitate(page)
        if page.locator("#yes-no").is_visible():
            agrees = text == "Is that fixed?" or engineer.yes(text)
            page.locator(f"#yes-no [value={str(agrees).lower()}]").click()
        elif (value := engineer.value(text)) is None:
            page.locator("#how-much [value=none]").click()
        else:
            self.fill(number=str(value))
            page.keyboard.press("Enter")

    def _cycle(self, piece, label, word):
        self.simulator.put(piece)
        run_cycle(self.page, self._(label), self._(word))

    def _speak(self, code):
        self.page.context.add_cookies([{"name": "language", "value": code, "url": self.url}])
        self.page.reload()

    def _sign_in(self, name, path):
        self.page.goto("about:blank")  # Or a live page would go to sign in by itself.
        self.page.context.clear_cookies()
        self.page.goto(self.url + path)
        self.fill("[data-post$=sessions]", name=name, password=PASSWORD)
        self.submit("Sign in")

    @contextmanager
    def _hand_on_the_lever(self):
        """It does what the large bar says."""
        done = threading.Event()
        cookies = {each["name"]: each["value"] for each in self.page.context.cookies()}

        def follow():
            last = None
            with httpx.Client(
                base_url=f"{self.url}/api/v1", cookies=cookies, trust_env=False
            ) as api:
                while self.rig == "manual" and not done.wait(0.03):
                    view = api.get("/bench/acceptance").json()
                    load = (view if view["running"] else api.get("/bench").json())["load"]
                    cue = load and load["cue"]
                    if cue == "more" and last in (None, "let_go"):
                        self.simulator.pull(LOAD_N, Grip())
                    elif cue == "let_go":
                        self.simulator.let_go()
                    last = cue

        hand = threading.Thread(target=follow)
        hand.start()
        try:
            yield
        finally:
            done.set()
            hand.join()


_ON_THE_PAGE = """() => [
  trial.dataset.question, question.textContent, told.textContent, scene.getAttribute("src")
]"""
