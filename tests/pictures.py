"""Takes the manual's pictures from the demo, in each language: python -m tests.pictures"""

import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import expect, sync_playwright

from simulators import Simulator
from station.language import LANGUAGES
from station.model import Role
from tests.support.demo import entered, history_arrives
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.pages import Demo, sign_in, speak
from tests.support.processes import serving
from tests.support.rigs import MANUAL
from tests.support.service import furnish, running

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
BUSH = {
    "bore_mm": 30,
    "outside_diameter_mm": 34,
    "width_mm": 30,
    "material": "steel-copper",
    "lining_mm": 0.45,
    "size": "34 +0.085/+0.045",
}
DESK = {
    "overview": "/overview",
    "bush": f"/setup/bush?{urlencode(BUSH)}",
    "tooling": "/setup/tooling",
    "lot": "/lot?name=B-103",
    "process": f"/process?recipe={RECIPE_ID}",
    "containment": "/containment?trace=Coil&value=C-7731",
}
# The demo's own controls are no part of a real bench.
WITHOUT_THE_DEMO = ".hands, .arriving { display: none }"


def path_of(name, code):
    return FOLDER / (f"{name}.png" if code == "en" else f"{name}-{code}.png")


def take(page, name, code):
    page.screenshot(path=path_of(name, code), style=WITHOUT_THE_DEMO, animations="disabled")


def take_in_each_language(page, name, url, wait_for):
    for code in LANGUAGES:
        speak(page, url, code)
        page.goto(url)
        expect(page.locator(wait_for).first).to_be_visible(timeout=20_000)
        page.wait_for_timeout(1000)  # For charts and counts, which come after the page.
        take(page, name, code)


@contextmanager
def demo_on(page, *options):
    line = ("demo", "--no-browser", "--port", 0, *options)
    with serving(*line) as server, entered(server) as api:
        history_arrives(api)
        yield Demo(page, server.url), api


def of_the_desk(page, demo, api):
    demo.post("demo/sessions", role="qa")
    for name, path in DESK.items():
        take_in_each_language(page, name, demo.url + path, "main .card")
    for code in LANGUAGES:
        pdf = api.get(f"/lot/certificate?name=B-101&language={code}").content
        to_png = ["pdftoppm", "-png", "-singlefile", "-r", "90", "-"]
        subprocess.run(
            [*to_png, path_of("certificate", code).with_suffix("")], input=pdf, check=True
        )


def of_the_bench(page, demo):
    demo.post("demo/sessions", role="operator")
    url = f"{demo.url}/bench"
    take_in_each_language(page, "presses", url, "#press-rows button")
    lot = {"lot": "B-105", "quantity": 200, "trace": {"Press": "P-1", "Coil": "C-7802"}}
    demo.post("v1/bench/job", recipe=RECIPE_ID, tooling=TOOLING_ID, **lot)
    demo.post("v1/bench/temperatures", block_c=21.2, part_c=21.5)
    demo.prove()
    for _ in range(12):
        demo.cycle("measure", "good")
    for alarm in demo.view()["alarms"]:
        demo.post(f"v1/alarms/{alarm['id']}/answer", cause="Tool wear", action="Tool changed")
    take_in_each_language(page, "operator", url, "#verdict.pass")
    demo.cycle("measure", "large")
    take_in_each_language(page, "fail", url, "#verdict.fail")


def of_the_lever(page, demo):
    demo.post("demo/sessions", role="operator")
    demo.begin("B-105")
    demo.prove()
    for code, language in LANGUAGES.items():
        speak(page, demo.url, code)
        page.goto(f"{demo.url}/bench")
        page.locator('#start[aria-disabled="false"]').click()
        page.get_by_text(language.text("Hold"), exact=True).wait_for()
        take(page, "lever", code)
        page.locator("#verdict").wait_for()


def of_the_devices(page):
    with (
        tempfile.TemporaryDirectory() as folder,
        Simulator(wiring=MANUAL) as simulator,
        running(furnish(Path(folder), simulator), simulator) as api,
    ):
        speak(page, api.url, "en")
        sign_in(page, f"{api.url}/settings/devices", Role.ADMIN)
        page.get_by_role("button", name="Live readings").click()
        page.wait_for_timeout(3000)
        page.evaluate("scrollTo(0, 0)")
        take(page, "devices", "en")


def main():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        with demo_on(page, "--speed", 20) as (demo, api):
            of_the_desk(page, demo, api)
            of_the_bench(page, demo)
        with demo_on(page, "--no-history", "--rig", "manual") as (demo, _):
            of_the_lever(page, demo)
        of_the_devices(page)


if __name__ == "__main__":
    main()
