"""Lots that take several recipes or many readings, from the demo's page to a certificate."""

import pytest

from station.cli._demo._panel import PASSWORD
from tests.browser.demo_bench import CERTIFIED, demo_bench, go_on, measure_one
from tests.support.office import text_of
from tests.support.pages import bench, run
from tests.support.service import Client


def finish(page):
    """Ends the job as it should be ended: with a check of the zero, where it has one."""
    page.request.post(page.url.replace("/bench", "/api/v1/bench/job/end"))
    if bench(page)["job"]:
        assert run(page, "Check zero")["outcome"] == "pass"
    go_on(page)


def certificate(url, lot):
    with Client(url) as api:
        token = api.ok("/sessions", name="qa", password=PASSWORD)["token"]
        api.headers["Authorization"] = f"Bearer {token}"
        for state in ("closed", "released"):
            api.ok("/lot/state", name=lot, state=state, password=PASSWORD)
        return text_of(api.get("/lot/certificate", params={"name": lot}).content)


@pytest.mark.long
def test_the_rest_of_the_drawing_ends_in_a_certificate(page, tmp_path):
    with demo_bench(page, tmp_path) as demo:
        for recipes, said in CERTIFIED.items():
            for recipe in recipes:
                measure_one(page, recipe, lot=recipes[0])
                finish(page)
            text = certificate(demo.url, recipes[0])
            assert [words for words in said if words not in text] == [], text
