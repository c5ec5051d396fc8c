"""An operator at the demo, who can measure by any of the example recipes."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.pages import bench, pick_recipe, press, run
from tests.support.processes import command, serving, wait_for

# The recipes of a lot, and what its certificate must say.
CERTIFIED = {
    ("30A34x30-S3", "30A34x30-wall"): ("ISO 3547-2:1999", "Outside diameter", "Wall"),
    ("washer-32",): ("Variation in thickness", "Edges free of burrs"),
    ("marine-200-complete",): ("RD 31.55.01.02-80", "Oil clearance"),
    ("flanged-64-plates",): ("GOST ISO 3548-2002", "Flange thickness"),
}


def choose(page, recipe, lot=None):
    pick_recipe(page, recipe)
    for label in ("Lot", "Melt"):
        if page.get_by_label(label, exact=True).is_visible():
            page.get_by_label(label, exact=True).fill(lot or recipe)
    tooling = page.locator("#job-form [name=tooling]")
    if tooling.is_visible() and not tooling.input_value():
        tooling.select_option(index=1)
    press(page, "Begin")
    prepare(page)


def prepare(page):
    job = wait_for(lambda: bench(page)["job"])
    if job["has_temperatures"]:
        page.get_by_label("Tooling temperature").fill("21")
        page.get_by_label("Part temperature").fill("21")
        if job["has_soak"]:
            page.get_by_label("Time at temperature").fill("3")
        press(page, "Temperatures")
    if job["has_zero"]:
        assert run(page, "Set zero")["outcome"] == "pass"
    if job["check_standard"]:
        assert run(page, "Check standard")["outcome"] == "pass"


def go_on(page):
    """The demo's panel lies over the summary's buttons."""
    page.get_by_text("Simulated bench").click()
    page.locator("#next-job").tap()
    page.get_by_text("Simulated bench").click()


@contextmanager
def demo_bench(page, folder):
    with serving(
        "demo", "--no-browser", "--no-history", "--port", 0, "--data", folder, "--speed", 200
    ) as demo:
        page.goto(f"{demo.url}/bench")
        page.get_by_role("button", name="Administrator").click()
        page.get_by_text("Simulated bench").click()
        yield demo
    assert command("audit", cwd=folder).returncode == 0


def measure_one(page, recipe, lot=None):
    choose(page, recipe, lot)
    page.get_by_label("Serial number").fill("S-1")
    assert run(page, "Start")["outcome"] == "pass", recipe
    expect(page.locator("#word")).to_have_text("Pass")
