"""Joining a bench to a plant by the manual's commands, and what its token opens."""

import json
import stat
import subprocess
import sys

import pytest

from station.model import InputError, Role
from station.settings import Station
from tests.operations.stations import TOKEN, settings
from tests.support.access import calls, refusal
from tests.support.in_process import in_process
from tests.support.plants import Plant
from tests.support.processes import command, wait_for
from tests.support.service import NAMES, PASSWORD, Client, furnish

# On a station's own PC, this needs no token at all.
STOP = ("POST", "/api/v1/bench/stop")
OF_THE_LINK = {("POST", "/api/v1/link"), ("GET", "/api/v1/link/journal")}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with Plant("sqlite:///plant.db", tmp_path_factory.mktemp("plant")) as opened:
        opened.start_service()
        yield opened


def test_a_benchs_token_opens_two_routes_and_no_other_token_opens_those(plant):
    def answers(token):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        with Client(plant.qa.url, trusts=plant.certificate) as client:
            asked = {
                (m, path): client.request(m, plant.qa.url + path, headers=headers)
                for m, path in calls()
            }
        return {call: answer.status_code for call, answer in asked.items()}

    a_benchs = answers(plant.chief.ok("/benches", name="thief")["token"])
    a_strangers = answers(None)
    assert {call for call in a_benchs if a_benchs[call] != a_strangers[call]} == OF_THE_LINK
    assert {call for call, status in a_benchs.items() if status == 200} - {STOP} == {
        *(("GET", path) for path in ("/api/v1/link/journal", "/api/v1/health", "/sign-in", "/help"))
    }
    reader = {"Authorization": f"Bearer {plant.chief.ok('/tokens', name='mes')['token']}"}
    for headers in ({}, reader):
        assert plant.chief.get("/link/journal", headers=headers).status_code == 401
    for route in ("/benches", "/benches/revoke"):
        assert refusal(plant.qa.post(route, json={"name": "thief"})) == (403, "wrong_role")


def test_the_commands(plant):
    def bench(*words):
        return command("bench", *words, "--config", plant.config)

    token = json.loads(bench("add", "line-1", "--json").stdout)["token"]
    bearer = {"Authorization": f"Bearer {token}"}
    assert plant.qa.get("/link/journal", headers=bearer).status_code == 200
    assert token.encode() not in b"".join(x.read_bytes() for x in plant.folder.glob("plant.db*"))
    for name, words in (("line-1", "Revoke it first"), ("hq", "own name"), ("a/b", "only letters")):
        assert words in bench("add", name).stderr
    listed = bench("list").stdout
    assert ("line-1" in listed, token in listed) == (True, False)
    assert [bench("revoke", "line-1").returncode for _ in range(2)] == [0, 2]
    assert plant.qa.get("/link/journal", headers=bearer).status_code == 401

    key = (plant.folder / "hq.key").read_bytes()
    assert "move it away" in command("tls", "--config", plant.config).stderr
    assert (plant.folder / "hq.key").read_bytes() == key
    assert stat.S_IMODE((plant.folder / "hq.key").stat().st_mode) == 0o600


def test_the_plant_checks_qas_password_and_the_operator_needs_no_plant(plant):
    def sign_in(role, password=PASSWORD):
        return bench.post("/sessions", json={"name": NAMES[role], "password": password})

    bench = plant.add_bench("bench-1")
    assert [sign_in(Role.QA, each).status_code for each in (PASSWORD, "a wrong one")] == [200, 401]
    assert refusal(bench.post("/benches", json={"name": "x"})) == (409, "no_plant")
    assert "ok      plant: It has" in command("doctor", "--config", bench.config).stdout
    plant.cables["bench-1"].pull()
    assert refusal(sign_in(Role.QA)) == (503, "plant_unavailable")
    assert sign_in(Role.OPERATOR).status_code == 200


def test_a_certificate_that_the_bench_was_not_given_is_named(plant, tmp_path):
    config = settings(tmp_path, plant=plant.qa.url)
    assert "give its authority as ca_file" in command("doctor", "--config", config).stdout


@pytest.mark.parametrize(
    ("url", "is_taken"),
    [
        *((f"http://{host}:80/", True) for host in ("localhost", "127.0.0.2", "[::1]")),
        *((f"http://{host}", False) for host in ("plant", "10.0.0.5", "127.0.0.1.plant.example")),
        ("https://plant.example/gauge", True),
    ],
)
def test_plain_http_is_taken_only_for_this_pc(tmp_path, url, is_taken):
    config = settings(tmp_path, plant=url)
    if is_taken:
        assert TOKEN not in repr(Station.read(config))
    else:
        with pytest.raises(InputError, match=r"plant\.url: Write https"):
            Station.read(config)


def test_settings_of_the_last_release_are_told_the_step_and_the_bench_measures(tmp_path, simulator):
    old = '[plant]\ndatabase_url = "postgresql://gauge:${UNSET}@127.0.0.1:1/plant"\nfollow = true'
    config = furnish(tmp_path, simulator, old)
    with in_process(config, simulator) as api:
        api.make_ready()
        record = api.measure()
        [link] = wait_for(lambda: [x for x in api.get("/links").json() if x["problem"]])
        assert (record["outcome"], link["problem"]["code"]) == ("pass", "plant_outdated")
        rejection = {"records": [record["id"]], "decision": "reject", "reason": "x"}
        assert refusal(api.post("/decisions", json=rejection)) == (409, "decided_at_plant")
    said = command("doctor", "--config", config).stdout
    assert ("PROBLEM plant" in said, "gauge-station bench add" in said) == (True, True)


def test_a_station_with_no_plant_and_no_webhook_does_not_load_their_client():
    script = "import sys, station.cli._service._web_process; print('httpx' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
