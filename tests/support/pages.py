"""What people do on the pages."""

from playwright.sync_api import expect

from tests.support import examples
from tests.support.service import NAMES, PASSWORD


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
    button = page.locator("#start")
    expect(button).to_have_text(label)
    expect(button).to_have_attribute("aria-disabled", "false")
    button.tap()


def run_cycle(page, label, word):
    """The page ignores presses that come as quickly as a bouncing finger's."""
    page.wait_for_timeout(650)
    with page.expect_response(lambda response: response.request.method == "POST"):
        press(page, label)
    expect(page.locator("#word")).to_have_text(word)
