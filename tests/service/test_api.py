"""The routes, against a station in this process."""

import csv
import io
import json
from datetime import datetime

import pytest

from simulators import Simulator
from station.model import Role
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.processes import command
from tests.support.service import Client, furnish


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Simulator(speedup=examples.SPEEDUP) as simulator:
        config = furnish(tmp_path_factory.mktemp("api"), simulator)
        with in_process(config, simulator) as client:
            yield client


def refusal(response):
    assert set(response.json()) == {"code", "message"}
    return response.status_code, response.json()["code"]


def test_a_part_from_job_to_record(api):
    api.make_ready("A")
    record = api.measure(serial="S-1")
    assert (record["outcome"], record["reasons"], record["flags"]) == ("pass", [], [])
    assert (record["station"], record["lot"], record["serial"], record["operator"]) == (
        "bench-1",
        "A",
        "S-1",
        "ada",
    )
    assert datetime.fromisoformat(record["started_at"]).tzinfo
    delta_z, diameter = record["characteristics"]
    assert (delta_z["name"], delta_z["unit"], delta_z["lower"], delta_z["upper"]) == (
        "delta_z",
        "mm",
        -0.065,
        0,
    )
    assert diameter["value"] == pytest.approx(examples.GOOD, abs=0.002)
    detail = api.get(f"/records/{record['id']}").json()
    assert detail | record == detail
    assert detail["evidence"][0]["readings"][0]["held"][0]["raw"].startswith("01A")


def test_records_are_paged_newest_first(api):
    api.make_ready("B")
    ids = [api.measure()["id"] for _ in range(3)][::-1]
    first = api.get("/records", params={"lot": "B", "limit": 2, "cursor": ""}).json()
    rest = api.get("/records", params={"lot": "B", "limit": 2, "cursor": first["next"]}).json()
    assert [item["id"] for item in first["items"] + rest["items"]] == ids
    assert rest["next"] is None


def test_an_idempotency_key_is_honoured(api):
    api.make_ready("C")
    answers = [
        api.post("/bench/measure", headers={"Idempotency-Key": "c"}).json() for _ in range(2)
    ]
    assert answers[0] == answers[1]
    assert len(api.get("/records?lot=C").json()["items"]) == 1


def test_exports_keep_text_as_text(api, tmp_path):
    api.make_ready("=D")
    record = api.measure(examples.SMALL, serial='@a,"b"')
    exported = api.get("/export", params={"lot": "=D"})
    [row] = csv.DictReader(io.StringIO(exported.text))
    assert (row["lot"], row["serial"], row["outcome"]) == ("'=D", '\'@a,"b"', "fail")
    assert float(row["delta_z"]) == record["characteristics"][0]["value"]
    out = tmp_path / "out.json"
    command("export", "--config", api.config, "--format", "json", "--lot", "=D", "--out", out)
    assert json.loads(out.read_bytes()) == [record]


def test_events(api):
    api.make_ready("E")
    with api.stream("GET", "/events") as stream:
        lines = stream.iter_lines()
        assert next(lines) == "event: bench"
        record = api.measure()
        next(line for line in lines if line == "event: record")
        assert json.loads(next(lines).removeprefix("data: ")) == record


@pytest.mark.parametrize(
    ("path", "body", "expected"),
    [
        ("/bench/job", {"recipe": "nope", "tooling": "x", "lot": "F"}, (404, "unknown_recipe")),
        ("/bench/job", {"recipe": examples.RECIPE_ID, "lot": "F"}, (422, "tooling_needed")),
        ("/bench/job", {"recipe": "x", "lot": "a\nb"}, (422, "control_character")),
        ("/bench/temperatures", {"block_c": "warm", "part_c": 21}, (422, "not_a_number")),
        ("/bench/temperatures", {"block_c": 21}, (422, "missing_key")),
        ("/bench/measure", {"serial": "x" * 65}, (422, "too_long")),
        ("/bench/measure", {}, (409, "no_zero")),
        ("/sessions", {"name": "ada", "password": "guess"}, (401, "wrong_password")),
        ("/nothing", {}, (404, "not_found")),
    ],
)
def test_refusals(api, path, body, expected):
    api.begin("F")
    api.reach("needs_zero")
    assert refusal(api.post(path, json=body)) == expected


def test_roles(api):
    with Client(api.url) as other:
        assert other.get("/health").status_code == 200
        assert refusal(other.get("/bench")) == (401, "not_signed_in")
        assert other.post(f"{api.url}/api/demo/sessions", json={"role": "admin"}).status_code == 404
        other.sign_in(Role.QA)
        assert refusal(other.post("/bench/zero")) == (403, "wrong_role")
        other.ok("/bench/stop")
        other.sign_in(Role.OPERATOR)
        assert refusal(other.get("/export")) == (403, "wrong_role")
        other.delete("/sessions/current")
        assert refusal(other.get("/bench")) == (401, "not_signed_in")


def test_refusals_come_in_the_readers_language(api):
    assert (
        "Нет записи"
        in api.get("/records/x", headers={"Accept-Language": "ru-RU"}).json()["message"]
    )


def test_a_second_station_is_refused(api, tmp_path):
    other = furnish(tmp_path, api.simulator, station="bench-2")
    for config in (api.config, other):
        result = command("run", "--config", config)
        assert (result.returncode, "Another process" in result.stderr) == (2, True)


def test_the_audit_runs_beside_the_service(api):
    result = command("audit", "--config", api.config)
    assert (result.returncode, "all agree" in result.stdout) == (0, True)
