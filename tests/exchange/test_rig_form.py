import io
import pickle
from decimal import Decimal

import pytest
from pypdf import PdfReader

from station.language import ENGLISH, LANGUAGES
from station.reports import Chart, Grid, Heading, Report, RigResult, render_pdf, rig_form

FIRST = [Decimal("-0.029"), Decimal("-0.031")] * 12
SECOND = [Decimal("-0.030")] * 24
LIMIT = Decimal("0.008")


def pages(report):
    pdf = render_pdf(pickle.loads(pickle.dumps(report)))
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def test_annex_a():
    (page,) = pages(rig_form("uncertainty", FIRST, SECOND, LIMIT, {}, ENGLISH))
    # σ = √(24/23), u = 4σ/√2, and 2/π of that.
    for words in ("24 -31 -30 -1", "1.02 µm", "2.89 µm", "1.84 µm", "less than 8 µm", "Passed"):
        assert words in page
    assert "DRAFT" not in page


def test_annex_b():
    second = [Decimal("-0.0265")] * 24
    (page,) = pages(rig_form("comparability", FIRST, second, Decimal("0.003"), {}, ENGLISH))
    for words in ("-30.00 µm", "-26.50 µm", "3.50 µm", "at most 3 µm", "Not passed"):
        assert words in page


@pytest.mark.parametrize("second", [[], [*SECOND[1:], None]])
def test_a_draft_has_no_result(second):
    (page,) = pages(rig_form("uncertainty", FIRST, second, LIMIT, {}, ENGLISH))
    assert "DRAFT" in page
    assert "passed" not in page.lower()


def test_users_text_stays_text_and_the_form_stays_on_one_page():
    text = 'Втулка #panic("x") *a* $b$ <c> @d \\ ]'
    facts = {f"Факт {number}": text for number in range(10)}
    (page,) = pages(rig_form("comparability", FIRST, SECOND, LIMIT, facts, LANGUAGES["ru"]))
    assert page.count(text) == 10
    assert "-30,00" in page


def test_rounding_never_crosses_the_limit():
    second = [mm + Decimal("0.003001") for mm in SECOND]
    result = RigResult("comparability", SECOND, second, Decimal("0.003"))
    assert (result.passed, result.rounded(5)) == (False, Decimal("0.003001"))


def test_a_long_report_repeats_its_header_and_draws_its_chart():
    x = {"field": "x", "type": "quantitative", "title": "Зазор"}
    spec = {"width": "container", "data": {"values": [{"x": 1}]}, "mark": "point"}
    grid = Grid(["Serial"], [[str(number)] for number in range(80)])
    first, second = pages(
        Report("Lot", "", [Heading("Parts"), grid, Chart(spec | {"encoding": {"x": x}})])
    )
    assert "Serial" in first
    assert "Serial" in second
    assert "Зазор" in second
