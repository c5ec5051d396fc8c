"""QA brings files from elsewhere."""

import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.exchange.test_study_tables import LAYOUTS, as_workbook, csv, long
from tests.support.office import text_of
from tests.support.pages import sign_in
from tests.support.sight import faults

PART_LIST = "id;method;outside_diameter_mm\n轴瓦64;iso3548-spread;64"


def send(page, name, data, button):
    page.locator("[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": data})
    page.get_by_role("button", name=button).click()


@pytest.mark.long
def test_from_a_form_to_its_report(page, api):
    sign_in(page, f"{api.url}/studies", Role.QA)
    page.get_by_role("link", name="A study from a file").click()
    send(page, "odd.csv", csv(long("Part", "Who", "Trial", "value")), "Evaluate")
    expect(page.get_by_role("alert")).to_contain_text("Show where things are")
    page.get_by_label("Who", exact=True).select_option("operator")
    assert faults(page) == []
    page.get_by_role("button", name="Evaluate").click()
    expect(page.locator("#evaluated")).to_contain_text("4 parts, 2 appraisers, 3 trials")

    page.get_by_label("Tolerance").fill("1")
    expect(page.locator("#pdf")).to_be_hidden()
    send(page, "form.xlsx", as_workbook(LAYOUTS["parts"]), "Evaluate")
    expect(page.locator("#evaluated")).to_contain_text("rows 7–8, 12–14")
    assert faults(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    assert "rows 7–8, 12–14" in text_of(download.value.path().read_bytes())


def test_the_api_gives_the_figures(api):
    asked = {"kind": "capability", "column": ["a", "b"], "upper": "3,5"}
    found = api.post("/study-file", params=asked, content=b"a;b\n0,5;1,5\n2,5;3,5").json()
    assert (found["n"], found["cpk"]) == (4, pytest.approx(1.5 / 3 * 1.128))
    assert found["read"] == ["Read 4 values in 2 subgroups from “a”, “b”."]


def test_a_part_list_in_an_encoding_that_must_be_stated(page, api):
    sign_in(page, f"{api.url}/setup/recipes", Role.QA)
    send(page, "parts.txt", PART_LIST.encode("gbk"), "Upload")
    page.get_by_label("Encoding").select_option("gbk")
    page.get_by_role("button", name="Upload").click()
    page.get_by_role("button", name="store them").click()
    expect(page.locator("#shelf")).to_contain_text("轴瓦64")
