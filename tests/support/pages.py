"""What people do on the pages."""

import time

from playwright.sync_api import expect

from tests.support import examples
from tests.support.service import NAMES, PASSWORD

BOUNCE_S = 0.65


def sign_in(page, url, role):
    page.goto(url)
    page.get_by_label("Name").fill(NAMES[role])
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()


def begin_job(page, lot, recipe=examples.RECIPE_ID):
    page.get_by_label("Recipe").select_option(recipe)
    page.get_by_label("Lot").fill(lot)
    page.get_by_role("button", name="Begin").tap()


def enter_temperatures(page):
    page.get_by_label("Tooling temperature").fill("21,2")
    page.get_by_label("Part temperature").fill("21.5")
    page.get_by_role("button", name="Save").tap()


def press(page, label):
    """Not too soon after the last: the page ignores what is as quick as a bouncing finger."""
    page.wait_for_timeout(1000 * max(0, getattr(page, "steady_at", 0) - time.monotonic()))
    button = page.locator("#start")
    expect(button).to_have_text(label)
    expect(button).to_have_attribute("aria-disabled", "false")
    button.tap()
    page.steady_at = time.monotonic() + BOUNCE_S


def run_cycle(page, label, word):
    with page.expect_response(lambda response: response.request.method == "POST"):
        press(page, label)
    expect(page.locator("#word")).to_have_text(word)
