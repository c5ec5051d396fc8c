"""The commands. Each runs once in a new interpreter, and is forked the other times."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from station.settings import Station
from station.store import Store
from tests.support.evidence import Recorder
from tests.support.office import text_of
from tests.support.processes import PROGRAM, command, free_port, new_interpreter

RECIPE, TOOLING = "recipes/bush-34-test-a.toml", "tooling/block-34.072.toml"
unforked = new_interpreter()(command)


@pytest.fixture(scope="module")
def made_by_init(tmp_path_factory):
    made = tmp_path_factory.mktemp("init")
    assert unforked("init", made).returncode == 0
    return made


@pytest.fixture
def folder(made_by_init, tmp_path):
    return shutil.copytree(made_by_init, tmp_path, dirs_exist_ok=True)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def refused(result, words):
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr


def test_plan(folder):
    plan = json.loads(unforked("plan", RECIPE, "--tooling", TOOLING, "--json", cwd=folder).stdout)
    assert (plan["block_diameter_mm"], plan["checking_load_n"], plan["correction_mm"]) == (
        34.072,
        9500,
        -0.001,
    )
    assert "6000 × 53.25 / 34.072" in command("plan", RECIPE, cwd=folder).stdout
    edit(folder / TOOLING, "34.074", "34.079")
    unfit = command("plan", RECIPE, "--tooling", TOOLING, cwd=folder)
    assert (unfit.returncode, "Replace the block" in unfit.stderr) == (1, True)


def test_a_plan_is_refused_for_what_looks_like_a_slip(folder):
    edit(folder / RECIPE, "width_mm = 30", "width_mm = 300")
    refused = command("plan", RECIPE, "--json", cwd=folder)
    assert (refused.returncode, "300" in refused.stderr) == (2, True)


def test_import_takes_all_or_nothing(folder):
    (folder / "bad.toml").write_text('id = "x"\nkind = "block"\n')
    refused(command("import", RECIPE, "bad.toml", cwd=folder), "bad.toml: kind")
    assert unforked("import", RECIPE, cwd=folder).stdout == "recipe 30A34x30-S3: version 1\n"
    assert (
        "30A34x30-S3: version 1, unchanged"
        in command("import", "recipes", "tooling", cwd=folder).stdout
    )


def test_audit_exits_with_1_and_names_the_difference(folder):
    refused(command("audit", cwd=folder), "no database")
    add = ("user", "add", "olga", "--role", "operator", "--password-stdin")
    assert unforked(*add, stdin="long enough\n", cwd=folder).returncode == 0
    refused(command(*add, stdin="long enough\n", cwd=folder), "already")
    with closing(sqlite3.connect(folder / "station.db")) as database:
        database.executescript("DROP TRIGGER journal_no_update; UPDATE journal SET actor = 'eve'")
    result = unforked("audit", cwd=folder)
    assert (result.returncode, "Entry 1 of bench-1" in result.stdout) == (1, True)


def test_audit_since_a_head(folder):
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        recorder = Recorder(store)
        recorder.zero(), recorder.part()
        head = command("audit", cwd=folder).stdout.split("Head: ")[1].strip()
        recorder.part()
    result = command("audit", "--since", head, cwd=folder)
    assert (result.returncode, "9 entries and 1 verdicts: all agree" in result.stdout) == (0, True)
    assert command("audit", "--since", head[:-4], cwd=folder).returncode == 2
    result = command("audit", "--since", head[:-64] + "0" * 64, cwd=folder)
    assert (result.returncode, "is not in the journal" in result.stdout) == (1, True)
    assert "3 verdicts" in result.stdout


def test_settings_are_checked(folder):
    refused(command("init", folder), "exists already")
    refused(unforked("demo", "--data", folder), "real station")
    refused(command("run", "--config", folder / "none.toml"), "gauge-station init")
    edit(folder / "station.toml", "direction", "directon")
    refused(command("run", cwd=folder), "indicators.main.directon. Did you mean direction?")


def test_doctor_names_every_problem_at_once(folder):
    edit(folder / "station.toml", "127.0.0.1:5020", f"127.0.0.1:{free_port()}")
    edit(folder / "station.toml", "/dev/ttyUSB0", (folder / "no-port").as_posix())
    edit(folder / "station.toml", "sqlite:///station.db", "sqlite:///no/folder/station.db")
    result = command("doctor", cwd=folder)
    problems = [
        line.split()[1] for line in result.stdout.splitlines() if line.startswith("PROBLEM")
    ]
    assert (result.returncode, problems) == (1, ["database:", "frame", "indicator"])


@pytest.mark.long
def test_doctor_accepts_the_settings_that_simulate_prints(tmp_path):
    with subprocess.Popen(
        [*PROGRAM, "simulate"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as simulate:
        try:
            (tmp_path / "station.toml").write_bytes(simulate.stdout.read1())
            result = unforked("doctor", cwd=tmp_path)
        finally:
            simulate.terminate()
    assert (result.returncode, result.stdout.count("\nok")) == (0, 4), result.stdout
    assert not (tmp_path / "station.db").exists()


def test_the_toolmakers_sheet(folder):
    result = command("plan", RECIPE, "--sheet", "s.pdf", "--stock", "tooling", "--json", cwd=folder)
    plan = json.loads(result.stdout)
    assert [(x["id"], x["correction_mm"]) for x in plan["stock"]] == [("block-34.072", -0.001)]
    assert [each.split(" (")[0] for each in plan["editions"]] == [
        "ISO 3547-2:1999",
        "ISO 12307-1:1994",
    ]
    text = text_of((folder / "s.pdf").read_bytes())
    # Tables 4 and 5 of ISO 12307-1 up to 80 mm, and the widths of its 8.2.
    for words in ("34.072 … 34.075", "34.069 … 34.072", "34.077", "34.067", "≥ 32", "60 to 64 HRC"):
        assert words in text
    assert "block-34.072" in text
    refused(
        command("plan", "recipes/bush-34-wall.toml", "--sheet", "w.pdf", cwd=folder), "Only test A"
    )
    assert not (folder / "w.pdf").exists()


@pytest.mark.parametrize(
    ("encoding", "more"), [("utf-16", ""), ("utf-8", "[log]\nmegabytes = 2,5\n")]
)
def test_tls_changes_any_settings_that_a_station_reads(tmp_path, encoding, more):
    config = tmp_path / "station.toml"
    config.write_text(f'station = "hq"\n{more}', encoding=encoding)
    before = Station.read(config).settings

    assert command("tls", "localhost", "--config", config).returncode == 0

    after = Station.read(config).settings
    assert (after.web.certificate_file, after.log) == ("hq.crt", before.log)
