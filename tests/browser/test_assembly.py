import pytest
from playwright.sync_api import expect

from station.model import Role
from tests.support.pages import sign_in

LIST = "id,housing,journal\n<b>1</b>,50.003,46.003\n2,50.003,46.009\n3,50.015,46.003\n"


@pytest.mark.long
def test_a_pair_and_then_a_list(page, api, tmp_path):
    (file := tmp_path / "list.csv").write_text(LIST, encoding="utf-8")
    sign_in(page, f"{api.url}/assembly", Role.QA)
    with page.expect_navigation():
        page.get_by_label("Scheme").select_option("iso13778-5")
    expect(page.locator("#scheme tbody td")).to_have_count(9)
    page.get_by_label("Housing, mm").fill("50,08")
    page.get_by_label("Journal, mm").fill("46.003")
    with page.expect_navigation():
        page.get_by_role("button", name="Select shells").click()
    expect(page.locator("#answer")).to_contain_text("50.000 to 50.018")
    page.get_by_label("Housing, mm").fill("50,008")
    expect(page.locator("#answer")).to_have_count(0)
    with page.expect_navigation():
        page.get_by_role("button", name="Select shells").click()
    expect(page.locator(".shells")).to_have_text("B blue + C green")
    expect(page.locator("#answer")).to_contain_text("0.031 … 0.043")

    page.get_by_label("A table with").set_input_files(file)
    for grade, count in zip("ABC", "221", strict=True):
        page.get_by_label(f"In stock {grade}").fill(count)
    page.get_by_role("button", name="Fit the list").click()
    expect(page.locator("#fitted tbody tr")).to_contain_text(
        ["<b>1</b>50.00346.003A red + C green0.032 … 0.044", "A red + B blue", "No shells"]
    )
    expect(page.locator("[data-count=used]")).to_have_text(["2", "1", "1"])
    expect(page.locator("[data-count=short]")).to_have_text(["", "", "2"])

    file.write_text("id,housing,journal\n轴套34,50.003,46.003\n", encoding="gbk")
    page.get_by_label("A table with").set_input_files(file)
    expect(page.get_by_label("Encoding")).to_be_hidden()
    page.get_by_role("button", name="Fit the list").click()
    page.get_by_label("Encoding").select_option("gbk")
    page.get_by_role("button", name="Fit the list").click()
    expect(page.locator("#fitted tbody tr")).to_contain_text(["轴套34"])

    with page.expect_navigation():
        page.get_by_label("Scheme").select_option("iso13778-6")
    expect(page.locator(".shells")).to_have_text("B blue + B blue")
    expect(page.locator("#scheme tbody tr")).to_have_count(7)
