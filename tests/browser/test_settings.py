from playwright.sync_api import expect

from station.model import Role
from tests.support.pages import sign_in


def test_what_is_typed_after_a_save_survives_a_reload(page, api):
    sign_in(page, f"{api.url}/settings/company", Role.ADMIN)
    name = page.locator("[data-key=organisation] input")
    name.fill("Bush Works")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#outcome")).to_have_text("Saved.")
    name.fill("Bush Works Ltd")
    page.reload()
    expect(name).to_have_value("Bush Works Ltd")
