"""Sessions end, guesses are slowed, and secrets stay secret."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from station.model import InputError, Role
from station.store._sql._database import parse_url
from station.web._access._passwords import Failures
from tests.support.access import caller, refusal, with_web
from tests.support.in_process import in_process
from tests.support.postgres import Postgres
from tests.support.processes import command, free_port, wait_for
from tests.support.service import PASSWORD, furnish, running

SECRET = "s3cret-word"


def sign_in(client, name, password=PASSWORD):
    return client.post("/api/v1/sessions", json={"name": name, "password": password})


def until_slowed(attempt):
    """How many attempts were tried. A slow machine may outwait the first, short delays."""
    for tried in range(40):
        if (answer := attempt(tried)).status_code == 429:
            assert refusal(answer) == (429, "too_many_attempts")
            assert 1 <= int(answer.headers["retry-after"]) <= 30
            return tried
        assert answer.json()["code"] == "wrong_password"
    pytest.fail("never slowed")


def test_a_revoked_session_ends_at_once(api):
    with caller(api, remote=True) as olga:
        sign_in(olga, "olga")
        api.ok("/accounts/end-sessions", name="olga")
        assert olga.post("/api/v1/bench/stop").status_code == 401
        sign_in(olga, "olga")
        with olga.stream("GET", "/api/v1/events") as events:
            assert command("user", "sign-out", "olga", "--config", api.config).returncode == 0
            assert olga.get("/api/v1/bench").status_code == 401
            assert b"event: bench" in events.read()


def test_a_session_expires(tmp_path, simulator):
    with in_process(with_web(furnish(tmp_path, simulator), "session_hours = 0.0003")) as api:
        wait_for(lambda: api.get("/bench").status_code == 401, "the session's end")
        assert api.get("/records").status_code == 401


def test_stop_works_while_the_database_is_down_but_not_for_the_revoked(tmp_path, simulator):
    with Postgres() as server:
        config = furnish(tmp_path, simulator, url=server.new_database())
        with in_process(config) as api, caller(api, remote=True) as olga:
            sign_in(olga, "olga")
            api.ok("/accounts/end-sessions", name="olga")
            server.stop()
            assert api.get("/records").status_code == 503
            assert api.post("/bench/stop").status_code == 200
            assert olga.post("/api/v1/bench/stop").status_code == 503


def test_a_stranger_is_slowed_and_the_operator_is_not(api):
    with caller(api, remote=True) as far, caller(api) as near:
        with ThreadPoolExecutor(12) as pool:
            burst = [
                a.status_code for a in pool.map(lambda _: sign_in(far, "olga", "x"), range(12))
            ]
        assert set(burst) == {401, 429}
        assert burst.count(401) >= 5
        assert 5 <= until_slowed(lambda n: sign_in(far, f"name {n}", "x")) <= 20
        assert sign_in(near, "olga").status_code == 200


def test_signing_a_lot_and_changing_a_password_are_slowed(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator) as api:
        api.make_ready()
        api.measure()
        signing = {"name": "L1", "state": "released", "password": "x"}
        assert until_slowed(lambda _: api.post("/lot/state", json=signing)) >= 5
        api.sign_in(Role.QA)
        change = {"old": "x", "new": PASSWORD}
        assert until_slowed(lambda _: api.post("/account/password", json=change)) >= 5


def test_waits_double_up_to_a_limit_and_are_forgotten():
    time, waits = [0], []
    failures = Failures(2, lambda: time[0])
    for _ in range(8):
        failures.add("a")
        waits.append(failures.wait_s("a"))
    assert waits == [0, 1, 2, 4, 8, 16, 30, 30]
    for other in range(10_000):
        failures.add(str(other))
    assert failures.wait_s("a") == 0
    time[0] += 15 * 60
    failures.add("9999")
    assert failures.wait_s("9999") == 0


def test_no_secret_reaches_an_answer_the_log_or_an_export(tmp_path, simulator, capfd):
    with running(furnish(tmp_path, simulator), simulator) as api, caller(api) as other:
        api.ok("/accounts", name="new", role="qa", password=SECRET)
        answers = [
            sign_in(other, SECRET, SECRET),
            sign_in(other, "ada", SECRET * 200),
            sign_in(other, "ada", [SECRET]),
            api.post("/sessions", json={"name": "ada", "pasword": SECRET}),
            api.post("/accounts", json={"name": "", "role": "qa", "password": SECRET}),
            api.post("/sessions", content=f'{{"password": "{SECRET}'),
            api.get("/export?format=json"),
            api.get("/trail"),
        ]
        with closing(sqlite3.connect(tmp_path / "station.db")) as database, database:
            database.execute("UPDATE users SET role = ? WHERE name = 'new'", (SECRET,))
        answers.append(failed := api.get(f"/accounts?password={SECRET}"))
        assert refusal(failed) == (500, "internal_error")
        assert "ValueError" not in failed.text
    log = capfd.readouterr().err
    log += "".join(file.read_text(encoding="utf-8") for file in tmp_path.rglob("*.log"))
    assert "GET /api/v1/accounts failed with ValidationError" in log
    assert SECRET not in log + "".join(answer.text for answer in answers)


@pytest.mark.parametrize(
    "line",
    [
        'url = "postgresql://u:{secret}@127.0.0.1:{port}/db"',
        'url = "postgresql://u@127.0.0.1:{port}/db?password={secret}"',
        'url = "mysql://u:{secret}@127.0.0.1:{port}/db"',
        'url = "postgresql://u:{secret}@127.0.0.1:{port}/db',
        'uri = "postgresql://u:{secret}@127.0.0.1:{port}/db"',
    ],
)
def test_a_database_password_is_in_no_error(tmp_path, line):
    line = line.format(secret=SECRET, port=free_port())
    (tmp_path / "station.toml").write_text(f'station = "a"\n[web]\nport = 0\n[database]\n{line}\n')
    for name in ("run", "doctor"):
        result = command(name, cwd=tmp_path)
        assert result.returncode != 0
        assert SECRET not in result.stdout + result.stderr


def test_a_password_with_an_at_sign_is_not_taken_for_the_host():
    with pytest.raises(InputError, match="%40") as refused:
        parse_url(f"postgresql://u:a@{SECRET}@127.0.0.1/db")
    assert SECRET not in str(refused.value)
