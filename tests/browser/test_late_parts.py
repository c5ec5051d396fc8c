"""Parts of a page that are fetched or replaced after it has loaded."""

from playwright.sync_api import expect

from station.model import Role
from tests.support.broker import Broker
from tests.support.in_process import in_process
from tests.support.pages import sign_in
from tests.support.service import furnish


def test_totals_follow_a_long_list_and_a_live_page_keeps_its_form(page, tmp_path, simulator):
    with Broker(tmp_path) as broker:
        config = furnish(tmp_path, simulator, f'[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}')
        with in_process(config, simulator) as api:
            api.make_ready()
            for _ in range(3):
                api.measure()
            sign_in(page, f"{api.url}/records?limit=2", Role.ADMIN)
            expect(page.locator("[data-later] #totals dd").first).to_have_text("3")

            page.goto(f"{api.url}/diagnostics")
            page.get_by_label("Messages from this day on").fill("2020-01-01")
            for _ in range(2):  # The second is asked for once the first is in place.
                page.wait_for_event("request", lambda asked: asked.url.endswith("/diagnostics"))
            expect(page.get_by_label("Messages from this day on")).to_have_value("2020-01-01")
            with page.expect_response("**/links/mqtt/again") as answer:
                page.get_by_role("button", name="Publish again").click()
            assert answer.value.ok
