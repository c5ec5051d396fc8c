import re
from datetime import timedelta
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from simulators import Simulator
from station.model import Role, now
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.pages import sign_in, speak
from tests.support.service import PASSWORD, furnish
from tests.support.shipped import DOCUMENTS, RECIPES

# The worked example of ISO 3547-2, 7.2.5.
BUSH = {
    "ID *": "7/<b>bush",
    "Size, as on the drawing": "Ø34 +0,085/+0,045",
    "Width, mm": "30",
    "Wall thickness": "2",
    "Steel thickness": "1,55",
}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Simulator(seed=1, speedup=examples.SPEEDUP) as simulator:
        documents = [examples.tooling(), *(DOCUMENTS[name] for name in RECIPES)]
        config = furnish(tmp_path_factory.mktemp("setup"), simulator, documents=documents)
        with in_process(config, simulator) as client:
            yield client


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def test_a_recipe_is_typed_saved_changed_and_compared(page, api):
    sign_in(page, f"{api.url}/setup/recipes", Role.QA)
    click(page, "New recipe")
    page.get_by_role("button", name="Save as version").click()
    expect(page.locator('[data-key="width_mm"]')).to_contain_text("This is missing")
    for label, value in BUSH.items():
        page.get_by_label(label).fill(value)
    page.get_by_label("Material").select_option(label="Steel with copper alloy")
    expect(page.locator("#preview")).to_contain_text("Fch = 9500 N")
    expect(page.locator("#fits")).to_contain_text("Fits")
    page.get_by_label("Steel thickness").fill("2,5")
    expect(page.locator(".problem")).to_have_text(
        "“Steel thickness” (2.5) must be less than “Wall thickness” (2)."
    )
    page.get_by_label("Steel thickness").fill(BUSH["Steel thickness"])
    click(page, "Save as version 1")

    click(page, "Edit", "link")
    page.get_by_label("Width, mm").fill("20")
    page.get_by_label("six in a row").check()
    for _ in range(2):
        page.get_by_role("button", name="Add a row").click()
    page.get_by_role("button", name="Remove").first.click()
    for label, value in {"Key": "hardness", "Label": "Hardness", "Size": "hard"}.items():
        page.locator(".row").get_by_label(label).fill(value)
    expect(page.locator('.row [data-key="size"]')).to_contain_text("as the drawing has it")
    page.locator(".row").get_by_label("Size").fill("90 max")
    click(page, "Save as version 2")
    expect(page.locator("h1")).to_contain_text("7/<b>bush")
    expect(page.locator("#keys")).to_contain_text("Part · Width, mm3020")
    expect(page.locator("#keys")).to_contain_text("Nelson rules11; 3")
    # 6000 × 20 × 1.775 / 34.072 = 6251, to the nearest 500.
    expect(page.locator("#figures")).to_contain_text("9500 N6500 N")

    click(page, "Edit", "link")
    content = {"id": BUSH["ID *"], "method": "iso3547-a", "part": examples.PART}
    api.ok("/setup/recipes", content=content, based_on=2)
    page.get_by_role("button", name="Save as version").click()
    expect(page.get_by_role("alert")).to_contain_text("ada has saved version 3 meanwhile")


@pytest.mark.long
def test_the_editor_gives_back_every_example_unchanged_in_russian(page, api):
    speak(page, api.url, "ru")
    sign_in(page, f"{api.url}/account", Role.QA)
    stored = api.get("/setup/recipes").json()
    assert {recipe["id"] for recipe in stored} >= set(RECIPES)
    for recipe in stored:
        page.goto(f"{api.url}/setup/recipes/edit?{urlencode({'id': recipe['id']})}")
        with page.expect_navigation():
            page.locator("#editor .primary").click()
        expect(page.locator("#versions")).to_be_visible()
    assert api.get("/setup/recipes").json() == stored


@pytest.mark.long
def test_a_tool_is_uploaded_recalled_and_calibrated(page, api):
    api.make_ready("L7")
    api.measure()
    sign_in(page, f"{api.url}/setup/tooling", Role.QA)
    due = now().date() + timedelta(10)
    toml = f'id = "soon"\nkind = "thickness-master"\nthickness_mm = 2\ncalibration_due = {due}'
    page.get_by_label("A TOML file").set_input_files(
        {"name": "t.toml", "mimeType": "text/plain", "buffer": toml.encode()}
    )
    page.get_by_role("button", name="Upload").click()
    page.get_by_role("button", name="store them").click()
    expect(page.locator("#shelf tbody tr").first).to_contain_text("days left")
    click(page, examples.TOOLING_ID, "link")
    click(page, "Found out of calibration", "link")
    expect(page.locator("#touched tbody tr").first).to_have_text("L71")
    page.get_by_label("Reason").fill("Dropped")
    click(page, "Flag the records and stop the tool")
    expect(page.locator("h1")).to_contain_text("Out of calibration")
    click(page, "New calibration", "link")
    page.get_by_label("Calibration due").fill("2098-01-31")
    page.get_by_label("Block diameter").fill("34,075")
    click(page, "Save as version 2")
    expect(page.locator("h1")).to_contain_text("In date")
    expect(page.locator("#versions")).to_contain_text("34.074 → 34.075")
    expect(page.locator("#versions")).to_contain_text("Kind: Checking block and mandrel")
    click(page, "Audit trail", "link")
    page.get_by_label("Kind").select_option("tool_recalled")
    click(page, "Find")
    expect(page.locator("tbody tr")).to_contain_text(["Reason: Dropped"])


def test_accounts_and_one_s_own_password(page, api):
    api.ok("/accounts", name="deputy", role="qa", password=PASSWORD)
    sign_in(page, f"{api.url}/setup/accounts", Role.ADMIN)
    page.get_by_role("row", name="ada").get_by_role("button", name="Deactivate").click()
    expect(page.get_by_role("row", name="ada")).to_contain_text("last administrator")
    page.locator("#add").get_by_label("Name").fill("nina")
    page.locator("#add").get_by_label("Password").fill(PASSWORD)
    click(page, "Add an account")
    page.get_by_label("PIN of 4 to 8 digits").first.fill("2580")
    with page.expect_navigation():
        page.get_by_role("button", name="Set PIN").first.click()
    expect(page.locator("#keys").get_by_role("row", name="nina")).to_contain_text("Is set")
    with page.expect_navigation():
        page.get_by_role("row", name="nina").get_by_role("button", name="Deactivate").click()
    expect(page.get_by_role("row", name="nina")).to_contain_text("Reactivate")

    page.request.post(f"{api.url}/api/v1/sessions", data={"name": "deputy", "password": PASSWORD})
    page.goto(f"{api.url}/account")
    page.get_by_label("Present password").fill(PASSWORD)
    for field in page.get_by_label("New password").all():
        field.fill("another secret")
    click(page, "Change password")
    expect(page.get_by_role("status")).to_contain_text("Your password is changed")


def test_qa_builds_an_inspection_plan(page, api):
    sign_in(page, f"{api.url}/setup/recipes", Role.QA)
    page.locator("[name=of]").select_option("inspection")
    click(page, "New recipe")
    page.get_by_label("ID *").fill("pin")
    rows = (
        {"Key": "left", "Label": "Left end", "Balloon": "1", "Size": "12 h7", "Points": "2"},
        {"Key": "right", "Label": "Right end", "Size": "11,982 min"},
        {"Key": "taper", "Label": "Taper", "Size": "≤ 0,005", "Formula": "left - __import__"},
    )
    for number, row in enumerate(rows):
        if page.locator(".row").count() == number:
            page.get_by_role("button", name="Add a row").click()
        for label, value in row.items():
            page.locator(".row").last.get_by_label(label).first.fill(value)
    expect(page.locator('[data-key="formula"]').last).to_contain_text("is not a formula")
    page.get_by_label("Formula").last.fill("left - right")
    expect(page.locator("#limits")).to_contain_text("(1) Left end 11.982 … 12")
    click(page, "Save as version 1")
    expect(page.locator("main")).to_contain_text("Taper ≤ 0.005 mm")


def test_the_save_bar_never_covers_the_field_that_tab_comes_to(page, api):
    sign_in(page, f"{api.url}/setup/recipes", Role.QA)
    click(page, "New recipe")
    page.get_by_label("ID *").focus()
    bar, focused = page.locator(".saving"), page.locator("#editor :focus")
    for _ in range(30):  # Well past the first screenful.
        page.keyboard.press("Tab")
        field = focused.bounding_box()
        assert field["y"] + field["height"] <= bar.bounding_box()["y"]


def test_the_editor_asks_whether_other_limits_are_a_correction(page, api):
    api.ok(
        "/setup/recipes",
        content=examples.recipe(id="R7", drawing_number="D-7", revision="B").model_dump(
            mode="json", exclude_none=True
        ),
    )
    api.ok("/bench/job", recipe="R7", tooling=examples.TOOLING_ID, lot="Earlier", customer="Acme")
    api.ok("/bench/job/end")
    sign_in(page, f"{api.url}/setup/recipes/edit?id=R7", Role.QA)
    page.get_by_label("Size, as on").first.fill("34 +0,085/+0,055")
    page.get_by_role("button", name="Save as version 2").click()
    expect(page.locator("#correction")).to_contain_text("Earlier")
    expect(page.get_by_label("It corrects a mistake")).to_be_focused()
    page.get_by_label("It corrects a mistake").check()
    click(page, "Save as version 2")

    click(page, "Edit", "link")
    page.get_by_label("Size, as on").first.fill("34 +0,085/+0,050")
    expect(page.locator("#correction")).to_be_visible()
    page.get_by_label("Revision of the drawing").fill("C")
    expect(page.locator("#correction")).to_have_count(0)
    click(page, "Save as version 3")
    click(page, "Parts", "link")
    expect(page.locator("tr", has_text="D-7")).to_contain_text(re.compile(r"D-7\s+C\s+R7"))
