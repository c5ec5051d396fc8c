import json
from itertools import product

import pytest
from pypdf import PdfReader

from station.runtime.resources import shipped_examples
from tests.support.processes import command

STEADY = ["-29;-30", "-31;-30"] * 12


@pytest.fixture
def study(tmp_path):
    def run(kind, rows, *options):
        (tmp_path / "study.csv").write_text("\n".join(["first;second", *rows]), encoding="utf-8")
        return command("study", kind, "study.csv", *options, cwd=tmp_path)

    return run


def test_uncertainty_and_its_form(study, tmp_path):
    result = study("uncertainty", STEADY, "--diameter", "80,5", "--json", "--out", "form.pdf")
    assert result.returncode == 0
    assert json.loads(result.stdout) == {
        "value_mm": pytest.approx(0.004 * (12 / 23) ** 0.5),
        "limit_mm": 0.01,
        "passed": True,
        "diameter_equivalent_mm": pytest.approx(0.0018394, abs=1e-7),
    }
    assert "2.89 µm" in PdfReader(tmp_path / "form.pdf").pages[0].extract_text()


def test_a_failed_study_still_prints_its_json(study):
    result = study("comparability", ["0;3,5"] * 24, "--diameter", "34", "--json")
    found = json.loads(result.stdout)
    assert (result.returncode, found["value_mm"], found["passed"]) == (1, 0.0035, False)


def test_an_agreed_limit(study):
    result = study("comparability", ["0;7"] * 24, "--diameter", "200", "--limit", "0,007")
    assert result.returncode == 0
    assert "at most 7 µm" in result.stdout


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (STEADY[1:], "--diameter 34", "exactly 24 bushes, but the file has 23"),
        (STEADY, "--diameter 150.1", "up to 150 mm"),
        (STEADY, "--diameter 0", "--diameter: "),
        (STEADY, "--diameter 34 --limit 8", "only tighten"),
        (STEADY, "--diameter 34 --out study.csv", ".pdf"),
        (["-0,010;-0,030", "-0,030;-0,010"] * 12, "--diameter 34", "look like mm"),
        (["-0,152;-0,130", "0,110;0,131"] * 12, "--diameter 120", "look like mm"),
    ],
)
def test_refusals(study, rows, options, words):
    result = study("uncertainty", rows, *options.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr


def test_an_appraiser_s_name_in_windows_1250_is_asked_about_and_then_read(tmp_path):
    cells = product((1, 2, 3), ("Dvořák", "Novák"), (1, 2))
    rows = (f"{part};{who};{trial};{part}.0{trial}" for part, who, trial in cells)
    text = "\n".join(["Part;Operator;Trial;Value", *rows])
    (tmp_path / "study.csv").write_text(text, encoding="cp1250")
    study = ("study", "grr", "study.csv", "--out", "study.pdf")
    refused = command(*study, cwd=tmp_path)
    assert refused.returncode == 2
    assert "--encoding" in refused.stderr
    command(*study, "--encoding", "windows-1250", cwd=tmp_path)
    pages = PdfReader(tmp_path / "study.pdf").pages
    assert "Dvořák" in "".join(page.extract_text() for page in pages)


def test_a_scheme_in_windows_1251(tmp_path):
    shipped = min(shipped_examples("iso13778-*.toml")).read_text("utf-8")
    (tmp_path / "own.toml").write_text(f"# Схема\n{shipped}", "cp1251", errors="replace")
    select = ("select", "--scheme", "own.toml", "--housing", "50.003", "--journal", "46.003")
    assert "--encoding" in command(*select, cwd=tmp_path).stderr
    assert command(*select, "--encoding", "cp1251", cwd=tmp_path).returncode == 0
