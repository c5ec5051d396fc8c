"""Other sites, other names, sizes, headers and TLS."""

import socket
import ssl
from contextlib import ExitStack

import httpx
import psutil
import pytest
import trustme

from tests.support.access import caller, refusal, token_of, with_web
from tests.support.in_process import in_process
from tests.support.processes import command, serving
from tests.support.service import furnish

KB = 1024


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"},
    ],
)
def test_another_site_cannot_press_start_or_sign_in(api, headers):
    for path in ("/bench/measure", "/sessions"):
        assert refusal(api.post(path, headers=headers)) == (403, "cross_site")


def test_our_own_page_and_a_link_from_elsewhere_pass(api):
    own = {"Origin": api.url, "Sec-Fetch-Site": "same-origin"}
    assert api.post("/bench/stop", headers=own).status_code == 200
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert api.get(f"{api.url}/records", headers=link).status_code == 200
    assert api.get("/records", headers=link | {"Sec-Fetch-Dest": "image"}).status_code == 403


def test_only_our_own_names_are_served(api):
    for host in ("localhost:80", "LOCALHOST", "[::1]:8080", "127.0.0.2", socket.gethostname()):
        assert api.get("/health", headers={"Host": host}).status_code == 200, host
    for host in ("other.example", "127.0.0.1.other.example", "localhost:99999", "a@localhost", "["):
        assert refusal(api.get("/health", headers={"Host": host})) == (403, "foreign_host"), host


def test_settings_add_names_and_remote_control(tmp_path, simulator):
    lines = ('allowed_hosts = ["Bench.example"]', "remote_control = true")
    config = with_web(furnish(tmp_path, simulator), *lines)
    with in_process(config) as api, caller(api, token_of(api), remote=True) as far:
        assert far.post("/api/v1/bench/attend", headers={"Host": "bench.example"}).is_success


def test_the_demo_is_behind_the_same_checks():
    with serving("demo", "--no-browser", "--no-history", "--port", 0) as demo:
        enter = {"url": "/api/demo/sessions", "json": {"role": "admin"}}
        with caller(demo) as near, caller(demo, remote=True) as far:
            assert refusal(far.post(**enter)) == (403, "not_at_bench")
            for headers in ({"Origin": "http://other.example"}, {"Host": "other.example"}):
                assert near.post(**enter, headers=headers).status_code == 403
            assert near.post("/api/demo/answer").status_code == 401
            assert near.post(**enter).status_code == 200


def test_every_kind_of_answer_has_the_headers(api):
    for path in ("/records", "/static/page.js", "/nothing", "/", "/api/v1/export"):
        headers = api.get(api.url + path).headers
        assert "default-src 'none'; script-src 'self';" in headers["content-security-policy"]
        assert headers["x-content-type-options"] == "nosniff"
    pdf = api.get("/lot/certificate?name=L1")
    assert pdf.content.startswith(b"%PDF")
    assert pdf.headers["content-security-policy"].startswith("frame-ancestors 'none'")


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(
    ("path", "limit"),
    [
        ("/sessions", 256 * KB),
        ("/setup/upload?name=a.csv", KB * KB),
        ("/assembly/fit?scheme=iso13778-1&stock=A", KB * KB),
    ],
)
def test_sizes_are_limited(api, path, limit, chunked):
    def send(size):
        body = b" " * size
        return api.post(path, content=iter([body[:KB], body[KB:]]) if chunked else body)

    assert send(limit).status_code == 422
    assert refusal(send(limit + 1)) == (413, "too_large")


@pytest.fixture
def secured(tmp_path, simulator):
    authority = trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tmp_path / "cert.pem")
    issued.private_key_pem.write_to_path(tmp_path / "key.pem")
    lines = ('certificate_file = "cert.pem"', 'key_file = "key.pem"')
    return with_web(furnish(tmp_path, simulator), *lines), authority


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="It lowers the limit of files")
def test_callers_that_never_shake_hands_do_not_keep_stop_out(secured):
    config, authority = secured
    authority.configure_trust(trust := ssl.create_default_context())
    with serving("run", "--config", config) as station, ExitStack() as silent:
        psutil.Process(station.pid).rlimit(psutil.RLIMIT_NOFILE, (512, 512))
        for _ in range(600):
            silent.enter_context(
                socket.create_connection(("127.0.0.1", httpx.URL(station.url).port))
            )
        stop = f"{station.url}/api/v1/bench/stop"
        assert httpx.post(stop, verify=trust, trust_env=False, timeout=20).is_success


def test_tls(secured):
    config, authority = secured
    authority.configure_trust(trust := ssl.create_default_context())
    with (
        serving("run", "--config", config) as station,
        httpx.Client(base_url=station.url, verify=trust, trust_env=False, timeout=60) as client,
    ):
        assert station.url.startswith("https://")
        answer = client.post("/api/v1/sessions", json={"name": "ada", "password": "correct horse"})
        assert "; Secure" in answer.headers["set-cookie"]
        assert client.post("/api/v1/bench/stop", headers={"Origin": station.url}).is_success


def test_a_wrong_or_missing_key_is_explained(secured):
    config, authority = secured
    authority.private_key_pem.write_to_path(key := config.with_name("key.pem"))
    wrong = command("run", "--config", config)
    assert (wrong.returncode, "its own key" in wrong.stderr) == (2, True)
    key.unlink()
    missing = command("run", "--config", config)
    assert (missing.returncode, "key.pem: This cannot be read" in missing.stderr) == (2, True)
