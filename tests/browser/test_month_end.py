"""QA closes a month from the overview, with no spreadsheet, in each language."""

import shutil
import subprocess
from datetime import datetime, time, timedelta
from io import BytesIO

import numpy as np
import pytest
import zxingcpp
from playwright.sync_api import expect
from pypdf import PdfReader

from station.language import LANGUAGES
from station.model import Role, now
from station.store import Store
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import BAD, Office, text_of, varied
from tests.support.pages import sign_in, speak
from tests.support.service import PASSWORD, furnish
from tests.support.sight import EACH_LANGUAGE, faults_in

LAST_MONTH = (now().date().replace(day=1) - timedelta(1)).replace(day=10)
# Each with its hour, press, good parts and fails.
LOTS = {"A-1": (8, "P1", 39, 1), "Б-2": (23, "P2", 36, 4)}


@pytest.fixture
def api(tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
        office = Office(store, name="today")
        office.part(BAD)
        office.add(examples.tooling(id="spare", calibration_due=now().date() + timedelta(3)))
        for name, (hour, press, good, bad) in LOTS.items():
            office.begin(name, customer=f"Buyer of {name}", trace=(("Press", press),))
            begun = datetime.combine(LAST_MONTH, time(hour)).astimezone()
            for number, reading in enumerate([*varied(good), *[BAD] * bad]):
                office.part(
                    reading, serial=f"{press}-{number}", started_at=begun + timedelta(0, number)
                )
            office.zero()
            office.move("closed")
    with in_process(config, simulator) as client:
        yield client


class Engineer:
    def __init__(self, page, api, code):
        self.page, self.api, self.language = page, api, LANGUAGES[code]
        self._ = self.language.text
        self.faults = faults_in(code)
        speak(page, api.url, code)
        sign_in(page, api.url, Role.QA)

    def follow(self, text, within="main"):
        with self.page.expect_navigation():
            self.page.locator(within).get_by_role(
                "link", name=self._(text), exact=True
            ).first.click()

    def press(self, text):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=self._(text), exact=True).click()

    def sees(self, selector, *texts):
        expected = [self.language.working(text) for text in texts]
        expect(self.page.locator(selector)).to_contain_text(expected)
        assert self.faults(self.page) == [], self.page.url

    def search(self, words):
        self.page.get_by_role("searchbox").fill(words)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def read_the_month(self):
        self.sees(".need h3 b", "2", "0", "0", "1", "0")
        self.follow("Last month")
        self.sees("#kpis dd a", "93.7", "80", "5")
        self.follow("By shift")
        self.sees("#groups tbody tr", "97.5", "90.0")
        self.follow("Press", "#by")
        self.follow("First-pass yield", "#groups")
        self.sees("#groups tbody td:first-child", "P2", "P1")
        self.follow("4", "#groups")
        expect(self.page.locator("tbody tr")).to_have_count(4)
        self.sees("#totals dd", "4", "4", "0.0990")
        self.page.go_back()

    def report_the_process(self):
        page, cpk = self.page, self.page.locator("#kpis dd a").last
        shown = cpk.inner_text()
        cpk.click()
        expect(page.get_by_role("row").filter(has_text="Cpk")).to_contain_text(shown)
        expect(page.locator("#boxes .chart")).to_contain_text("P2 (40)")
        expect(page.locator("#freeze .notice")).to_be_visible()
        assert self.faults(page) == []
        link = page.get_by_role("link", name=self._("PDF report")).get_attribute("href")
        report = text_of(page.request.get(self.api.url + link).body())
        for words in (self._("Process report"), shown, self._("UCL"), "P2 (40)"):
            assert words in report

    def release_a_lot(self):
        page = self.page
        self.search("p2-39")
        self.follow("Б-2", "#found-records")
        page.get_by_label(self._("Your password, to sign")).fill(PASSWORD)
        self.press("Release the lot")
        self.search(page.locator("#certificates b").inner_text())
        self.sees("#found-certificates tr", "Buyer of Б-2")
        self.follow("Б-2")
        self.follow("Lot label")
        page.evaluate("window.print = () => document.body.dataset.printed = 'yes'; 0")
        page.get_by_role("button", name=self._("Print"), exact=True).click()
        expect(page.locator("[data-printed]")).to_be_attached()
        assert self.faults(page) == []
        return page.pdf(prefer_css_page_size=True)

    def total_the_lots(self):
        self.follow("Lots", ".tabs")
        self.follow("Rejected")
        self.sees("tbody td:first-child", "Б-2")
        self.sees("tfoot td", "3", "81", "75", "6")
        self.follow("Overview", ".tabs")
        self.sees("#need-lots li", "A-1")
        self.follow("View for a wall")
        self.sees("#need-calibrations li", "spare")


def barcodes(pdf, folder):
    (folder / "label.pdf").write_bytes(pdf)
    greys = subprocess.run(
        ["pdftoppm", "-gray", "-r", "203", folder / "label.pdf"], capture_output=True, check=True
    )
    _, size, _, pixels = greys.stdout.split(b"\n", 3)
    image = np.frombuffer(pixels, np.uint8).reshape(*map(int, size.split()[::-1]))
    return [each.text for each in zxingcpp.read_barcodes(image)]


@pytest.mark.parametrize("code", EACH_LANGUAGE)
@pytest.mark.long
def test_a_month_end(page, api, code, tmp_path, missing):
    engineer = Engineer(page, api, code)
    engineer.read_the_month()
    engineer.report_the_process()
    label = engineer.release_a_lot()
    engineer.total_the_lots()

    [paper] = PdfReader(BytesIO(label)).pages
    assert [round(float(side) / 72 * 25.4) for side in paper.mediabox[2:]] == [100, 50]
    if not shutil.which("pdftoppm"):
        missing("pdftoppm was not found: install poppler-utils")
    [scanned] = barcodes(label, tmp_path)
    assert api.get("/bench/scan", params={"code": scanned}).json()["given"]["lot"] == "Б-2"
