"""An operator who has a touch screen, and no keyboard."""

from playwright.sync_api import expect

from station.language import LANGUAGES
from tests.support.pages import run_cycle, speak
from tests.support.sight import faults_in

COUNTING = """
addEventListener("keydown", (e) => e.isTrusted && console.error("A real key was pressed"), true);
window.taps = 0;
addEventListener("pointerup", (e) => e.target.closest("#keyboard") || window.taps++, true);
"""


class Fingers:
    def __init__(self, page, api, code, *, has_keys=False):
        self.page, self.api, self._ = page, api, LANGUAGES[code].text
        self.faults = faults_in(code)
        speak(page, api.url, code)
        if not has_keys:
            page.add_init_script(COUNTING)
        page.goto(api.url)

    def tap(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=self._(name), exact=True).tap()

    def sees(self, selector, text=""):
        expect(self.page.locator(selector).filter(has_text=text)).to_be_visible()
        assert self.faults(self.page) == [], selector

    def type(self, text, alphabet="ABC"):
        """A field for a number has no alphabet."""
        for key in filter(None, (alphabet, *text)):
            name = self._("Space") if key == " " else key
            self.page.locator("#keyboard").get_by_role("button", name=name, exact=True).tap()

    def pad(self, form, digits):
        for key in digits:
            self.page.locator(f'{form} [data-key="{key}"]').tap()

    def cycle(self, piece, label, word):
        self.api.simulator.put(piece)
        run_cycle(self.page, self._(label), self._(word))
