"""The commands and the routes."""

import json

import pytest

from simulators import Simulator
from station.assembly import shipped_schemes
from station.methods import parse_recipe
from station.model import Role
from station.runtime.resources import shipped
from station.store import Store
from tests.support.in_process import in_process
from tests.support.processes import command
from tests.support.service import Client, furnish

LIST = b"id;housing;journal\nfront;50,003;46,003\nmid;50,003;46,009\nrear;50,015;46,003\n"
SIZES = ("--housing", "50,008", "--journal", "46.003")
FIT = {"scheme": "iso13778-5", "stock": "A=2,B=2,C=1"}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assembly")
    scheme = shipped_schemes()["iso13778-5"].model_dump() | {"id": "ours"}
    recipe = parse_recipe({"id": "shell", "method": "iso13778-grade", "scheme": scheme})
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        store.documents.add([recipe], "test")
    with Simulator() as simulator:
        config = furnish(folder, simulator)
        with in_process(config, simulator, Role.OPERATOR) as client:
            yield client


def check_selection(answer):
    assert answer["shells"] == ["B", "C"]
    assert (answer["clearance_min_mm"], answer["clearance_max_mm"]) == (0.031, 0.043)
    assert (answer["worst_case_min_mm"], answer["worst_case_max_mm"]) == (0.026, 0.05)


def check_fit(answer):
    pairs = {p["id"]: p["pairing"] and p["pairing"]["shells"] for p in answer["positions"]}
    assert pairs == {"front": ["A", "C"], "mid": ["A", "B"], "rear": None}
    assert (answer["fitted"], answer["unfitted"], answer["short"]) == (2, 1, {"C": 2})


def test_select():
    result = command("select", "--scheme", "iso13778-5", *SIZES, "--json")
    check_selection(json.loads(result.stdout))
    file = shipped("config") / "schemes" / "iso13778-5.toml"
    assert "B blue + C green" in command("select", "--scheme", file, *SIZES).stdout


@pytest.mark.parametrize(
    ("scheme", "housing", "words"),
    [
        ("iso13778-7", "50", "iso13778-6"),
        ("iso13778-1", "50.02", "50.000 to 50.018"),
        ("iso13778-1", "nan", "housing: “nan” is not a number"),
    ],
)
def test_select_refuses(scheme, housing, words):
    result = command("select", "--scheme", scheme, "--housing", housing, "--journal", "46")
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr


def test_fit(tmp_path):
    (file := tmp_path / "list.csv").write_bytes(LIST)
    short = command("fit", file, "--scheme", FIT["scheme"], "--stock", FIT["stock"], "--json")
    assert short.returncode == 1
    check_fit(json.loads(short.stdout))
    whole = command("fit", file, "--scheme", FIT["scheme"], "--stock", "A=2,B=2,C=3", "--any-pair")
    assert whole.returncode == 0
    assert "3 of 3 positions fitted" in whole.stdout


def test_routes(api):
    query = {"scheme": "iso13778-5", "housing": "50,008", "journal": "46.003"}
    check_selection(api.get("/assembly/selection", params=query).json())
    check_fit(api.post("/assembly/fit", params=FIT, content=LIST).json())
    assert api.get("/assembly/schemes").json()[5:] == ["iso13778-6", "shell/ours"]
    check_selection(api.get("/assembly/selection", params=query | {"scheme": "shell/ours"}).json())
    with Client(api.url) as stranger:
        assert stranger.get("/assembly/selection", params=query).status_code == 401
        assert stranger.post("/assembly/fit", params=FIT, content=LIST).status_code == 401


@pytest.mark.parametrize(
    ("query", "body", "status", "code"),
    [
        pytest.param({"scheme": "other"}, LIST, 404, "unknown_scheme", id="scheme"),
        pytest.param({"stock": "A"}, LIST, 422, "bad_stock", id="stock"),
        pytest.param({}, LIST + b"x;51;46\n", 422, "outside_scheme", id="size"),
        pytest.param({}, b"0" * (1024 * 1024 + 1), 413, "too_large", id="large"),
    ],
)
def test_the_fit_route_refuses(api, query, body, status, code):
    response = api.post("/assembly/fit", params=FIT | query, content=body)
    assert (response.status_code, response.json()["code"]) == (status, code)
