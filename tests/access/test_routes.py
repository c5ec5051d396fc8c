"""Who may call what, over every route that the station has."""

from station.model import Role
from tests.support.access import all_routes, caller, calls, refusal, stored_bytes, token_of
from tests.support.processes import command
from tests.support.service import NAMES, PASSWORD

OPEN = {("GET", "/api/v1/health"), ("POST", "/api/v1/sessions"), ("GET", "/sign-in")}
OPEN |= {("POST", "/api/v1/sessions/pin"), ("POST", "/api/v1/sessions/badge")}
OPEN |= {("GET", "/help"), ("GET", "/help/x")}
GUARDED = [call for call in calls() if call not in OPEN]
READABLE = {"/records", "/records/x", "/export", "/lots", "/lot", "/lot/certificate", "/metrics"}
READABLE |= {"/overview", "/lot/label", "/presses", "/containment", "/nonconformances"}
READABLE |= {"/lot/report", "/lot/dimensional-report"}


def test_the_walk_misses_only_the_static_files():
    mounted = [route.path for route in all_routes() if not route.methods]
    assert mounted == ["/help/pictures", "/static"]
    assert {("GET", "/plant"), ("GET", "/docs"), ("POST", "/api/v1/bench/stop")} < set(GUARDED)


def test_every_route_needs_a_sign_in(api):
    for token in (None, "made-up", "gauge-read.made-up"):
        with caller(api, token, remote=True) as stranger:
            for method, path in GUARDED:
                answer = stranger.request(method, path)
                if answer.status_code == 303:
                    assert answer.headers["location"].startswith("/sign-in?"), path
                else:
                    assert refusal(answer) == (401, "not_signed_in"), path


def test_a_read_only_token_reads_its_few_routes_and_changes_nothing(api):
    token = api.ok("/tokens", name="mes")["token"]
    with caller(api, token, remote=True) as system:
        for method, path in GUARDED:
            answer = system.request(method, path)
            if path.startswith("/api/v1/link/j") or path == "/api/v1/link":
                assert answer.status_code == 401, "only a bench's token is known there"
                continue
            readable = path in ("/metrics", "/wall") or (
                path.startswith("/api/") and path.removeprefix("/api/v1") in READABLE
            )
            assert (answer.status_code != 403) == (method == "GET" and readable), path
        assert refusal(system.post("/api/v1/bench/stop")) == (403, "read_only")
        assert api.record["id"] in system.get("/api/v1/export?format=json").text
        assert system.get("/api/v1/lot?name=L1").json()["name"] == "L1"
        api.ok("/tokens/revoke", name="mes")
        assert system.get("/api/v1/records").status_code == 401
    told = [entry["text"] for entry in api.get("/trail?kind=token_changed").json()["items"]]
    assert told[:2] == ["Revoked the token mes.", "Made the read-only token mes."]


def test_tokens_by_command_are_shown_once_and_stored_hashed(api):
    config = ("--config", api.config)
    token = command("token", "add", "erp", *config).stdout.strip()
    listed = command("token", "list", *config).stdout + api.get(f"{api.url}/setup/accounts").text
    assert listed.count("erp") >= 2
    assert token not in listed
    stored = stored_bytes(api)
    assert (b"erp" in stored, token.encode() in stored) == (True, False)
    assert refusal(api.post("/tokens", json={"name": "erp"})) == (422, "token_exists")
    with caller(api, token) as system:
        assert system.get("/api/v1/records").status_code == 200
        assert command("token", "revoke", "erp", *config).returncode == 0
        assert system.get("/api/v1/records").status_code == 401
    assert refusal(api.post("/tokens/revoke", json={"name": "erp"})) == (404, "unknown_token")


def test_only_an_administrator_manages_accounts_and_tokens(api):
    for role in (Role.OPERATOR, Role.QA):
        with caller(api) as user:
            user.post("/api/v1/sessions", json={"name": NAMES[role], "password": PASSWORD})
            for method, path in GUARDED:
                if path.startswith(("/api/v1/accounts", "/api/v1/tokens")):
                    assert refusal(user.request(method, path)) == (403, "wrong_role"), path


def test_another_pc_or_a_proxy_can_stop_the_frame_but_not_work_it(api):
    working = [path for method, path in GUARDED if method == "POST" and "/bench/" in path]
    working.remove("/api/v1/bench/stop")
    assert "/api/v1/bench/measure" in working
    ways = [(True, {}), (False, {"Forwarded": "for=_a"}), (False, {"X-Forwarded-For": "127.0.0.1"})]
    for remote, headers in ways:
        with caller(api, token_of(api), remote=remote) as far:
            far.headers.update(headers)
            for path in working:
                assert refusal(far.post(path)) == (403, "not_at_bench"), path
            assert far.post("/api/v1/bench/stop").status_code == 200
            assert "only watch and stop" in far.get("/bench").text
    assert "only watch and stop" not in api.get(f"{api.url}/bench").text


def test_the_docs_show_every_route_of_the_api(api):
    page = api.get(f"{api.url}/docs").text
    paths = [route.path for route in all_routes() if route.path.startswith("/api/v1/")]
    assert [path for path in paths if f"<code>{path}</code>" not in page] == []
    assert set(paths) <= set(api.get(f"{api.url}/openapi.json").json()["paths"])
