"""Each method from the demo's page to an audited record."""

import pytest
from playwright.sync_api import expect

from tests.browser.demo_bench import CERTIFIED, demo_bench, go_on, measure_one, prepare
from tests.support.office import text_of
from tests.support.pages import run
from tests.support.shipped import RECIPES


def leave(page):
    page.request.post(page.url.replace("/bench", "/api/v1/bench/job/end"), data={"unchecked": True})
    go_on(page)


@pytest.mark.long
def test_every_method_and_a_study(page, tmp_path):
    with demo_bench(page, tmp_path) as demo:
        for recipe in RECIPES:
            if not any(recipe in recipes for recipes in CERTIFIED):
                measure_one(page, recipe)
                leave(page)

        page.goto(f"{demo.url}/studies")
        page.get_by_label("Recipe").select_option("30A34x30-S3")
        expect(page.get_by_label("Tooling")).to_have_value("block-34.072")
        with page.expect_navigation():
            page.get_by_role("button", name="Plan a study").click()
        study = page.request.get(f"{demo.url}/api/v1/studies").json()[0]["id"]
        page.goto(f"{demo.url}/bench")
        page.locator("#planned button").click()
        prepare(page)
        run(page, "Start")
        expect(page.locator("#instruction")).to_have_text("Part no. 2, series 1.")
        page.goto(f"{demo.url}/studies/{study}")
        expect(page.locator(".report tbody tr")).to_have_count(24)
        pdf = page.request.get(f"{demo.url}/api/v1/studies/{study}/report").body()
        assert "30A34x30-S3" in text_of(pdf)
