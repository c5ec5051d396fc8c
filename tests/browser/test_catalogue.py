"""New parts come in: a maker's whole catalogue, one bush, and work that is interrupted."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from station.methods import admit_recipe, set_up
from station.model import Role
from tests.browser.touch import Fingers
from tests.exchange.test_table import workbook
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.pages import sign_in
from tests.support.service import furnish

HEADINGS = [
    "Art.",
    "d",
    "D",
    "L",
    "Weight, g",
    "Block",
    "Block marked",
    "Block as found",
    "Mandrel",
]


@pytest.fixture
def desk(page, tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator) as api:
        fingers = Fingers(page, api, "en", has_keys=True)
        sign_in(page, f"{api.url}/setup/recipes", Role.QA)
        yield fingers


def catalogue(widths):
    rows = [["Dry bearings, series P"], [], HEADINGS]
    for bore in range(20, 70, 2):
        part = {"size": "usual", "outside_diameter_mm": bore + 4, "bore_mm": bore, "width_mm": 20}
        part |= {"material": "steel-plastic", "lining_mm": "0.3"}
        plan = set_up(admit_recipe({"id": "x", "method": "iso3547-a", "part": part})).plan
        [block] = (each.value for each in plan.figures if each.key == "block_diameter_mm")
        tool = [f"KB{bore + 4}", *map(float, (block, block + Decimal("0.001"), block))]
        rows += [[f"P{bore}{width:02}", bore, bore + 4, width, 9.5, *tool] for width in widths]
    data = workbook({f"A{number}": row for number, row in enumerate(rows, 1) if row})
    return {"name": "series-p.xlsx", "mimeType": "", "buffer": data}


def take_in(desk, shelf, file, columns=(), **for_all):
    page = desk.page
    page.goto(f"{desk.api.url}/setup/{shelf}")
    page.locator("#upload [type=file]").set_input_files(file)
    desk.tap("Upload")
    if columns:
        desk.sees("#upload .error", "Show where things are")
        for heading, key in columns.items():
            page.locator(".pointing").get_by_label(heading, exact=True).select_option(key)
        for key, value in for_all.items():
            field = page.locator(f"[data-for-all={key}]")
            is_a_menu = field.evaluate("field => field.tagName") == "SELECT"
            field.select_option(value) if is_a_menu else field.fill(value)
        desk.tap("Upload")
    desk.sees("#upload [role=status]", "Nothing is stored yet")
    foreseen = page.locator("#upload [role=status]").inner_text()
    desk.tap("These are right: store them")
    desk.sees("#upload [role=status]", "New versions stored")
    return foreseen


@pytest.mark.long
def test_a_catalogue_of_500_bushes_with_their_blocks(desk):
    file = catalogue(range(10, 50, 2))
    parts = {"Art.": "id", "d": "bore_mm", "D": "outside_diameter_mm", "L": "width_mm"}
    usual = {
        "method": "iso3547-a",
        "material": "steel-plastic",
        "lining_mm": "0,3",
        "size": "usual",
    }
    assert "New: 500" in take_in(desk, "recipes", file, parts, **usual)
    blocks = {"Block": "id", "Block marked": "marked_diameter_mm"}
    blocks |= {"Block as found": "block_diameter_mm", "Mandrel": "mandrel_diameter_mm"}
    papers = {"block_width_mm": "60", "calibrated_on": "15.01.2025", "interval_months": "120"}
    assert "New: 25" in take_in(desk, "tooling", file, blocks, kind="block-and-mandrel", **papers)
    for recipe, block in (("P2010", "KB24"), ("P4630", "KB50"), ("P6848", "KB72")):
        desk.api.ok("/bench/job", recipe=recipe, tooling=block, lot=recipe)

    next_year = take_in(desk, "recipes", catalogue((10, 50)))
    assert "New: 25. Changed: 0. Unchanged: 25." in next_year


def test_a_new_bush_from_four_figures(desk):
    page = desk.page
    page.get_by_role("link", name="A new bush").click()
    figures = {"bore_mm": "30", "outside_diameter_mm": "34", "width_mm": "30", "lining_mm": "0,45"}
    for name, value in (figures | {"wall": "2 -0,015"}).items():
        page.locator(f"#bush [name={name}]").fill(value)
    page.locator("#bush [name=material]").select_option("steel-copper")
    desk.tap("Work it out")
    desk.sees("#confirm", "34 +0.085/+0.045 is only what is usual")
    expect(page.locator("#fits").first).to_contain_text(f"{examples.TOOLING_ID} Fits")
    page.get_by_label("I have checked").check()
    desk.tap("Make its recipes")
    expect(page.locator("#shelf tbody a")).to_have_text(["30x34x30", "30x34x30-wall"])
    [wall] = desk.api.get("/setup/recipes/versions?id=30x34x30-wall").json()
    assert (wall["content"]["requires"], wall["content"]["part"]["wall_min_mm"]) == (
        ["30x34x30"],
        "1.985",
    )


def test_typed_work_outlasts_a_link_and_a_colleague(desk):
    page, api = desk.page, desk.api
    editor = f"{api.url}/setup/recipes/edit?id={examples.RECIPE_ID}"
    page.goto(editor)
    page.get_by_role("button", name="Add a row").click()
    page.locator(".row").get_by_label("Label").fill("Width")
    page.locator(".row").get_by_label("Size").fill("30 ±0.25")
    page.get_by_role("link", name="Overview").click()
    [first] = api.get(f"/setup/recipes/versions?id={examples.RECIPE_ID}").json()
    api.ok("/setup/recipes", content=first["content"] | {"name": "Theirs"}, based_on=1)

    page.goto(editor)
    desk.sees("#limits", "29.75 … 30.25")
    page.get_by_role("button", name="Save as version").click()
    desk.sees("#overtaken")
    with page.expect_navigation():
        desk.tap("Save as version 3")
    expect(page.locator("#limits")).to_contain_text("29.75 … 30.25")
    page.goto(editor)
    expect(page.locator("#unsaved")).to_be_hidden()


def test_a_reason_outlasts_the_end_of_a_session(desk):
    page, api = desk.page, desk.api
    page.goto(f"{api.url}/setup/tooling/recall?id={examples.TOOLING_ID}")
    address = page.url
    page.get_by_label("Reason").fill("Dropped on the floor")
    page.context.clear_cookies()
    with page.expect_navigation():
        page.get_by_label("Reason").press("Enter")
    sign_in(page, address, Role.QA)
    expect(page.get_by_label("Reason")).to_have_value("Dropped on the floor")


def test_a_plants_own_scheme_is_typed_in(desk):
    page = desk.page
    page.goto(f"{desk.api.url}/setup/recipes/new?of=iso13778-grade")
    page.get_by_role("link", name="Enter a scheme of your own").click()
    scheme = page.locator("[data-key=scheme]")
    for place, name in enumerate(("mains", "ours")):
        page.get_by_label("ID").nth(place).fill(name)
    spans = {"housings": [(55, 55.01)], "journals": [(50.99, 51)], "clearance": [(0.02, 0.06)]}
    for key, rows in (spans | {"shells": [(1.98, 1.985), (1.985, 1.99)]}).items():
        group = scheme.locator(f"[data-key={key}]")
        for number, (least, most) in enumerate(rows):
            if key != "clearance":
                group.get_by_role("button", name="Add a row").click()
            group.get_by_label("Least").last.fill(str(least))
            group.get_by_label("Greatest").last.fill(str(most))
            if key == "shells":
                group.get_by_label("Grade").last.fill("AB"[number])
    scheme.locator("[data-key=cells]").get_by_role("button", name="Add a row").click()
    page.get_by_label("Pairs").fill("A+B; A+A")
    desk.sees("#limits")
    with page.expect_navigation():
        desk.tap("Save as version 1")
    assert "mains/ours" in desk.api.get("/assembly/schemes").json()
    desk.api.ok("/setup/recipes/retire", id="mains", reason="Old")
    assert "mains/ours" not in desk.api.get("/assembly/schemes").json()
