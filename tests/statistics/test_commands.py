import json

import pytest
from pypdf import PdfReader

from tests.support.processes import command

GRR = "part;operator;value 1;A;1 1;A;3 1;B;-3 1;B;-1 2;A;17 2;A;19 2;B;21 2;B;23"


@pytest.fixture
def study(tmp_path):
    def run(rows, line):
        (tmp_path / "data.csv").write_text("\n".join(rows.split()), encoding="utf-8")
        return command("study", *line.split(), "data.csv", cwd=tmp_path)

    return run


@pytest.mark.parametrize(
    ("rows", "line", "figures", "printed"),
    [
        (
            "box;size a;0,5 a;1,5 b;2,5 b;3,5",
            "capability --column Size --subgroup box --upper 3,5",
            {"n": 4, "mean": 2, "cp": None, "cpk": 0.564, "pp": None, "ppk": 0.15**0.5},
            "Mean range / d2",
        ),
        ("value 1 1", "capability --lower 0 --upper 2", {"cp": None, "ppk": None}, "no spread"),
        (GRR, "grr --alpha 0,01", {"percent_grr": 100 * (8 / 206) ** 0.5, "ndc": 7}, "above 0.01"),
        ("value 9 10 11", "type1 --reference 8,5 --tolerance 90", {"cg": 3, "cgk": 2.5}, "2.50"),
    ],
)
def test_figures_and_report(study, tmp_path, rows, line, figures, printed):
    result = study(rows, f"{line} --json --out report.pdf")
    assert result.returncode == 0, result.stderr
    found = json.loads(result.stdout)
    assert {name: found[name] for name in figures} == pytest.approx(figures)
    assert printed in "".join(p.extract_text() for p in PdfReader(tmp_path / "report.pdf").pages)


def test_a_result_is_status_0_whatever_its_verdict(study):
    result = study(GRR, "grr")
    assert (result.returncode, "Not acceptable" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("rows", "line", "words"),
    [
        (f"{GRR} 2;B;22", "grr", "unbalanced"),
        (f"{GRR} ;B;22", "grr", "“part” is empty beside value number 9"),
        ("value", "capability", "too few"),
        ("value 1 2", "capability --lower 2 --upper 1", "below --upper"),
        ("value 1 1", "type1 --reference 1 --tolerance 1", "no spread"),
        ("value 1 2", "type1 --reference 1 --tolerance 0", "--tolerance: Give"),
    ],
)
def test_bad_input(study, rows, line, words):
    result = study(rows, line)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
