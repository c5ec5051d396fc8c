"""No input gets a 5xx. FUZZ_EXAMPLES makes the generated run longer, and adds PostgreSQL."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import examples
from tests.support.access import token_of

LONG_RUN = os.environ.get("FUZZ_EXAMPLES")
# The stream has no end, and the others would end the run's own session.
# The link takes only a bench's token: tests/plant has its odd input.
SPARED = "/events$|/sessions/current$|/accounts/|/link(/journal)?$"


@pytest.mark.long
@pytest.mark.timeout(3600 if LONG_RUN else 180)
@pytest.mark.parametrize(
    "database_url", ["sqlite", "postgresql"][: 2 if LONG_RUN else 1], indirect=True
)
def test_generated_requests(filled, tmp_path):
    arguments = {
        "--header": f"Authorization: Bearer {token_of(filled)}",
        "--checks": "not_a_server_error",
        "--phases": "coverage,fuzzing" if LONG_RUN else "fuzzing",
        "--max-examples": LONG_RUN or "8",
        "--seed": "1",
        "--generation-database": "none",
        "--exclude-path-regex": SPARED,
        "--suppress-health-check": "all",
    }
    line = [sys.executable, "-c", "from schemathesis.cli import schemathesis as s; s()", "run"]
    line += [f"{filled.url}/openapi.json", *(f"{key}={value}" for key, value in arguments.items())]
    environment = os.environ | {"NO_PROXY": "*", "PYTHONUTF8": "1"}
    result = subprocess.run(
        line, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    print(result.stdout, result.stderr)
    assert result.returncode == 0
    assert filled.get("/bench").status_code == 200, "the run lost its session"


def test_odd_text_in_bodies(filled):
    usual = {
        "/sessions": {"name": "nobody", "password": "x"},
        "/accounts": {"name": "new", "role": "qa", "password": "long enough"},
        "/accounts/password": {"name": "olga", "password": "long enough"},
        "/accounts/role": {"name": "olga", "role": "qa"},
        "/accounts/deactivate": {"name": "olga"},
        "/accounts/reactivate": {"name": "olga"},
        "/accounts/end-sessions": {"name": "olga"},
        "/tokens": {"name": "mes"},
        "/decisions": {"records": [filled.record["id"]], "decision": "void", "reason": "x"},
        "/lot/state": {"name": "L1", "state": "held", "reason": "x", "password": "x"},
        "/bench/answer": {"question": "x", "value": 1},
        "/bench/temperatures": {"block_c": 21, "part_c": 21},
        "/baselines": {"recipe": examples.RECIPE_ID, "since": "2020-01-01", "last": 5},
        "/alarms/a%00/answer": {"cause": "x", "action": "x"},
        "/studies/a%00/abandon": {"x": 1},
        "/setup/recipes": {"content": {"id": "x"}, "based_on": 1},
        "/setup/tooling/recall": {
            "tooling": examples.TOOLING_ID,
            "since": "2020-01-01",
            "reason": "x",
        },
    }
    for path in usual:
        assert filled.post(path, json=[]).json()["code"] != "not_found", f"no route is {path}"
    odd = ["a\0b", "\ud800", 10**400, float("inf"), ["\ud800"], {"\ud800": "\0"}, "0001-01-01"]
    odd += [{"id": "\ud800", "method": "\ud800"}, {"id": "a\0", "method": "iso3547-a"}]
    bodies = [
        (path, json.dumps(body | {key: value}))
        for path, body in usual.items()
        for key in (*body, "\ud800")
        for value in odd
    ]
    bodies += [("/sessions", "[" * 100_000), ("/baselines", '{"last": ' + "9" * 5000 + "}")]
    filled.headers["Content-Type"] = "application/json"
    assert [b for b in bodies if filled.post(b[0], content=b[1]).status_code >= 500] == []
    assert filled.get("/bench").status_code == 200, "the run lost its session"


def test_a_mark_that_reverses_text_is_refused_on_entry(api):
    answer = api.post("/bench/measure", json={"serial": "S\u202e2"})
    assert (answer.status_code, answer.json()["code"]) == (422, "control_character")
