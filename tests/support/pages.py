"""What people do on the pages."""

import re
from urllib.parse import urljoin

from playwright.sync_api import expect

from station.language import LANGUAGES
from tests.support import examples
from tests.support.processes import wait_for
from tests.support.service import NAMES, PASSWORD, Client
from tests.support.sight import faults

# Longer than any time for which the operator's page ignores a second tap or a hasty answer.
HESITATION_MS = 650
# Lets `hesitate` put the page's clock forward, and ends each animation as it begins.
NO_WAITING = """
window.skippedMs = 0;
const now = performance.now.bind(performance);
performance.now = () => now() + skippedMs;
const stamp = Object.getOwnPropertyDescriptor(Event.prototype, "timeStamp").get;
Object.defineProperty(Event.prototype, "timeStamp", {
  get() { return stamp.call(this) + skippedMs; },
  configurable: true,
});
addEventListener("animationstart", () => document.getAnimations().forEach((each) => each.finish()));
"""


def hesitate(page):
    """To the page, a moment has passed. The test does not wait for it."""
    page.evaluate(f"skippedMs += {HESITATION_MS}")


def speak(page, url, code):
    page.context.add_cookies([{"name": "language", "value": code, "url": urljoin(url, "/")}])


def sign_in(page, url, role):
    """Opens `url` with a session, which spares loading the sign-in page."""
    account = {"name": NAMES[role], "password": PASSWORD}
    assert page.request.post(urljoin(url, "/api/v1/sessions"), data=account).ok
    page.goto(url)
    expect(page.locator("#sign-out")).to_be_visible()


def sign_in_by_form(page, url, role):
    page.goto(url)
    page.get_by_label("Name").fill(NAMES[role])
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def pick_recipe(page, recipe=examples.RECIPE_ID):
    page.get_by_label("Find a part").fill(recipe)
    expect(page.locator("#recent")).to_be_hidden()
    page.locator(f'#found [data-recipe="{recipe}"]').click()


def begin_job(page, lot, recipe=examples.RECIPE_ID):
    pick_recipe(page, recipe)
    name_lot(page, lot)


def name_lot(page, lot):
    page.get_by_label("Lot", exact=True).fill(lot)
    press(page, "Begin")


def enter_temperatures(page):
    page.get_by_label("Tooling temperature").fill("21,2")
    page.get_by_label("Part temperature").fill("21.5")
    page.get_by_role("button", name="Save").tap()


def press(page, label):
    """Not too soon after the last: the page ignores what is as quick as a bouncing finger."""
    button = page.locator("#start")
    expect(button).to_have_text(label)
    expect(button).to_have_attribute("aria-disabled", "false")
    hesitate(page)
    button.tap()


def run_cycle(page, label, word):
    with page.expect_response(re.compile("/bench/(zero|verify|measure)$")):
        press(page, label)
    expect(page.locator("#word")).to_have_text(word)


def bench(page):
    return page.request.get(page.url.replace("/bench", "/api/v1/bench")).json()


def give(page, expected):
    if expected == "number":
        page.locator("#answer-for-me").tap()
    elif expected == "done":
        press(page, language_of(page).text("Continue"))
    else:
        hesitate(page)  # The page ignores an answer that comes too quickly to be meant.
        page.locator("#yes-no-form [value=yes]").tap()


def answer(page, view):
    expect(page.locator("#instruction")).to_have_text(view["instruction"])
    expect(page.locator("#hint")).to_have_text(view["hint"])
    with page.expect_response("**/answer"):
        give(page, view["question"]["expected"])


def run(page, label):
    """Watches the bench directly: a request through Playwright costs several times as much."""
    cookies = {each["name"]: each["value"] for each in page.context.cookies()}
    with Client(urljoin(page.url, "/").rstrip("/")) as api:
        api.cookies.update(cookies)
        before = api.get("/bench").json()["last"]

        def news():
            view = api.get("/bench").json()
            return (view["question"] or view["last"] not in (None, before)) and view

        press(page, label)
        while (view := wait_for(news))["question"]:
            answer(page, view)
    return view["last"]


def language_of(page):
    return LANGUAGES[page.locator("html").get_attribute("lang")]


class Demo:
    """The demo in Russian, the longer language, as its administrator sees it."""

    def __init__(self, page, url):
        self.page, self.url = page, url
        speak(page, url, "ru")
        self.post("demo/sessions", role="admin")

    def post(self, path, **body):
        answer = self.page.request.post(f"{self.url}/api/{path}", data=body)
        assert answer.ok, answer.text()

    def view(self):
        return self.page.request.get(f"{self.url}/api/v1/bench").json()

    def begin(self, lot):
        self.post("v1/bench/job", recipe=examples.RECIPE_ID, tooling=examples.TOOLING_ID, lot=lot)
        self.post("v1/bench/temperatures", block_c=21, part_c=21)

    def cycle(self, kind, feed="automatic", **body):
        self.post("demo/hands", feed=feed)
        wait_for(lambda: self.view()["state"] in ("ready", "needs_zero", "needs_verification"))
        self.post(f"v1/bench/{kind}", **body)

    def prove(self):
        self.cycle("zero")
        self.cycle("verify")

    def shows(self, selector, text=""):
        expect(self.page.locator(selector).filter(has_text=text)).to_be_visible()
        assert faults(self.page) == [], (selector, text)


def scan(page, text, layout=None, ending="Enter"):
    """In one go, however busy this machine is. `layout` maps each US key to what the PC types."""
    strokes = [
        {
            "code": _SIGNS.get(sign) or ("Digit" if sign.isdigit() else "Key") + sign.upper(),
            "key": (layout or {}).get(sign, sign),
            "shiftKey": sign.isupper() or sign in "&%_",
        }
        for sign in text
    ]
    strokes = [each for stroke in strokes for each in _SEPARATORS.get(stroke["key"], [stroke])]
    page.evaluate(_SCANNING, [*strokes, *([{"key": ending, "code": ending}] if ending else [])])


# The two ways in which scanners send the separator of a GS1 code.
_SEPARATORS = {
    "\x1d": [{"key": "Control"}, {"key": "]", "code": "BracketRight", "ctrlKey": True}],
    "\x1e": [{"key": "Alt"}, *({"key": x, "code": f"Numpad{x}", "altKey": True} for x in "029")],
}
_SIGNS = {"-": "Minus", "_": "Minus", "=": "Equal", "&": "Digit7", "%": "Digit5"}
_SIGNS |= {".": "Period", "/": "Slash", " ": "Space"}
_SCANNING = """strokes => strokes.forEach((stroke) => {
  const event = new KeyboardEvent("keydown", { ...stroke, bubbles: true, cancelable: true });
  if (!document.activeElement.dispatchEvent(event)) return;
  // A browser does nothing by itself for a key that a script sends.
  const focused = document.activeElement;
  if (focused.matches("input") && stroke.key.length === 1) focused.value += stroke.key;
  if (focused.matches("button") && ["Enter", " "].includes(stroke.key)) focused.click();
})"""
