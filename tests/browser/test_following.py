"""QA at the plant and at its bench."""

import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.pages import sign_in
from tests.support.plants import Plant
from tests.support.processes import wait_for
from tests.support.service import PASSWORD
from tests.support.sight import faults


@pytest.fixture
def plant(tmp_path):
    with Plant("sqlite:///plant.db", tmp_path) as opened:
        opened.start_service()
        yield opened


def shows(page, selector, text):
    expect(page.locator(selector).first).to_contain_text(text)
    assert faults(page) == []


def version_at(api):
    return api.get("/setup/recipes").json()[0]["version"]


@pytest.mark.long
def test_a_draft_is_approved_and_a_tool_recalled_for_every_bench(page, plant):
    bench = plant.add_bench("bench-1")
    bench.make_ready()
    bench.measure()
    sign_in(page, f"{plant.qa.url}/setup/recipes/edit?id={RECIPE_ID}", Role.QA)
    page.locator("[data-key=width_mm] input").first.fill("28")
    page.get_by_role("button", name="Save as a draft").click()
    shows(page, "#keys", "28")
    page.get_by_role("link", name="Recipes").click()
    shows(page, "#drafts", RECIPE_ID)
    page.locator("#drafts a").click()
    plant.cables["bench-1"].pull()
    assert version_at(bench) == 1
    page.get_by_role("button", name="Approve as version 2").click()
    expect(page.locator("#shelf")).to_be_visible()
    page.get_by_role("link", name="Benches").click()
    shows(page, "#versions tbody tr", "v1 bench-1")
    plant.cables["bench-1"].plugged = True
    shows(page, "#live", "As the plant’s")
    assert version_at(bench) == 2
    [spread] = plant.qa.get("/benches/versions", params={"name": RECIPE_ID}).json()
    assert (spread["version"], spread["benches"]) == (2, {"bench-1": 2})

    page.get_by_role("link", name=TOOLING_ID).click()
    shows(page, "#spread", "v1 bench-1")
    page.get_by_role("link", name="Found out of calibration").click()
    shows(page, "#touched", "L1 bench-1")
    page.get_by_label("Reason").fill("Dropped")
    page.get_by_role("button", name="Flag the records and stop the tool").click()
    wait_for(lambda: "tooling_recalled" in bench.get("/bench").text)


@pytest.mark.long
def test_a_clash_is_shown_and_ended_at_the_bench(page, plant):
    bench = plant.add_bench("bench-1", own=[examples.recipe({"width_mm": 25})])
    wait_for(lambda: plant.qa.get("/clashes").json())
    sign_in(page, f"{plant.qa.url}/plant", Role.QA)
    shows(page, "#clashes", f"{RECIPE_ID} Recipe bench-1 Keeps its own")

    sign_in(page, f"{bench.url}/setup/recipes", Role.QA)
    shows(page, "#clashes", "Keeps its own")
    page.locator("#clashes a").click()
    shows(page, "#keys tbody", "2530")
    page.get_by_role("button", name="Take the plant’s").click()
    wait_for(lambda: version_at(bench) == 2)
    page.goto(f"{bench.url}/setup/recipes/view?id={RECIPE_ID}")
    shows(page, "#owner", "the plant’s version 1")
    expect(page.get_by_role("link", name="Edit")).to_have_count(0)
    page.goto(f"{bench.url}/setup/tooling/view?id={TOOLING_ID}")
    shows(page, "#owner", "only there")
    page.goto(f"{bench.url}/account")
    shows(page, "main", "Your account is the plant’s")
    sign_in(page, f"{bench.url}/setup/accounts", Role.ADMIN)
    shows(page, "tr:has-text('olga')", "The plant’s")


def test_an_administrator_adds_a_bench_and_revokes_it(page, plant):
    sign_in(page, f"{plant.qa.url}/plant", Role.QA)
    expect(page.locator("#manage")).to_have_count(0)
    page.context.clear_cookies()
    page.request.post(
        f"{plant.qa.url}/api/v1/sessions", data={"name": "chief", "password": PASSWORD}
    )
    page.reload()
    page.locator("#add-token input").fill("line 7")
    page.get_by_role("button", name="Add a bench").click()
    shows(page, "#add-token .error", "Use only letters")
    page.locator("#add-token input").fill("line-7")
    page.get_by_role("button", name="Add a bench").click()
    shows(page, "#new-token", f"with {plant.qa.url} as url")
    bearer = {"Authorization": f"Bearer {page.locator('#new-token input').input_value()}"}
    assert plant.qa.get("/link/journal", headers=bearer).json()["head"]["station"] == "line-7"
    page.get_by_role("link", name="Continue").click()
    shows(page, "#live tbody tr", "line-7 Not connected")
    page.locator("#manage summary").click()
    page.locator("#revoke select").select_option("line-7")
    page.get_by_role("button", name="Revoke").click()
    shows(page, "#live tbody tr", "line-7 Has no token")
    assert plant.qa.get("/link/journal", headers=bearer).status_code == 401
