"""Messages to QA, through a real mail server and a real web server."""

import hmac
import json
import os
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from datetime import timedelta
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from station.language import ENGLISH
from station.model import (
    EmailSettings,
    Noticed,
    NotifySettings,
    Role,
    Topic,
    UnavailableError,
    WebhookSettings,
    now,
)
from station.plant import Links
from station.plant._mailer import Mailer
from station.plant._messenger import Notice
from station.plant._webhook import Webhook
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.processes import free_port, wait_for
from tests.support.service import PASSWORD, furnish, running


@contextmanager
def mail_server(**options):
    letters = []

    class Postbox:
        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            letters.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    server = Controller(Postbox(), hostname="127.0.0.1", port=port, ready_timeout=30, **options)
    server.start()
    try:
        yield port, letters
    finally:
        server.stop()


@contextmanager
def web_server():
    """It takes what is posted while `status` is 200, and answers only once `awake` is set."""

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            server.targets.append(self.path)
            server.asked.set()
            server.awake.wait()
            if server.status == 200:
                server.posts.append((body, self.headers["X-Gauge-Signature"]))
            self.send_response(server.status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Hook) as server:
        server.posts, server.targets, server.status = [], [], 200
        server.asked, server.awake = threading.Event(), threading.Event()
        server.awake.set()
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.awake.set()
            server.shutdown()


def hooked(server):
    return f'[notify.webhook]\nurl = "http://127.0.0.1:{server.server_port}/t0ken"\nsecret = "s"\n'


def topics(server):
    return [json.loads(body)["topic"] for body, _ in server.posts]


@pytest.mark.long
def test_an_alarm_a_doubt_and_a_calibration_are_each_told_once(tmp_path, simulator):
    with mail_server() as (port, letters), web_server() as hook:
        more = (
            f'[notify]\nlink = "http://bench.example/"\n{hooked(hook)}[notify.email]\n'
            f'host = "127.0.0.1"\nport = {port}\nsecurity = "none"\n'
            'sender = "bench@example.com"\nto = "qa@example.com; chief@example.com"\n'
        )
        config = furnish(tmp_path, simulator, more)
        with in_process(config, simulator) as api:
            api.make_ready("Партия <!here>")
            for number in range(20):
                api.measure(examples.GOOD + 0.002 * (number % 3))
            api.ok("/bench/job/end")
            api.zero()
            api.sign_in(Role.QA)
            for state in ("closed", "released"):
                api.ok("/lot/state", name="Партия <!here>", state=state, password=PASSWORD)
            api.ok("/baselines", recipe=examples.RECIPE_ID, last=20)
            api.sign_in(Role.ADMIN)
            api.make_ready("L2")
            bad = api.measure(examples.LARGE)
            soon = {"id": "spare", "calibration_due": str(now().date() + timedelta(5))}
            api.ok("/setup/tooling", content=examples.TOOLING | soon)
            recall = {"tooling": examples.TOOLING_ID, "since": "2020-01-01", "reason": "Dropped"}
            api.ok("/setup/tooling/recall", **recall)
            wait_for(lambda: len(hook.posts) == 3)
            wait_for(lambda: sum(x.get_content().count("http://") for x in letters) == 3)
        with in_process(config, simulator) as api:
            api.ok("/notices/test")
            wait_for(lambda: "test" in topics(hook))

    assert sorted(topics(hook)) == ["alarm", "calibration", "finding", "test"]
    told = {json.loads(body)["topic"]: json.loads(body) for body, _ in hook.posts}
    assert told["alarm"]["link"] == f"http://bench.example/records/{bad['id']}"
    assert "<!here>" in told["finding"]["title"]
    assert "<!here>" not in told["finding"]["text"]
    for body, signature in hook.posts:
        assert signature == "sha256=" + hmac.new(b"s", body, "sha256").hexdigest()
    assert letters[0]["To"] == "qa@example.com, chief@example.com"
    assert any("The released lot Партия <!here> has a" in x.get_content() for x in letters)


def test_a_webhook_that_hangs_or_refuses_holds_up_no_cycle_and_loses_nothing(tmp_path, simulator):
    with web_server() as hook:
        config = furnish(tmp_path, simulator, hooked(hook))
        with running(config, simulator) as api:
            api.make_ready()
            hook.status = 500
            hook.awake.clear()
            api.ok("/notices/test")
            assert hook.asked.wait(30)
            assert api.measure()["outcome"] == "pass"
            hook.awake.set()
            wait_for(lambda: "HTTP 500" in api.get(f"{api.url}/diagnostics").text)
            assert "t0ken" not in api.get(f"{api.url}/diagnostics").text
        hook.status = 200
        with running(config, simulator):
            wait_for(lambda: hook.posts)
    assert topics(hook) == ["test"]
    assert "t0ken" not in (tmp_path / "logs" / "bench-1.log").read_text("utf-8")


@pytest.fixture
def post(store, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    words = dict.fromkeys(("id", "station", "title", "detail", "link", "text"), "x")
    notice = Notice(topic=Topic.TEST, at=now(), **words)

    def send(url):
        Webhook(store, WebhookSettings(url=url), ENGLISH, None, tmp_path)._send([notice])

    return send


def test_an_address_with_a_query_and_no_path(post):
    with web_server() as hook:
        post(f"http://127.0.0.1:{hook.server_port}?k=1")
    assert hook.targets == ["/?k=1"]


def test_the_proxy_of_the_environment_is_used_unless_the_host_is_excepted(post, monkeypatch):
    with web_server() as hook, web_server() as proxy:
        url = f"http://127.0.0.1:{hook.server_port}/t0ken"
        monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{proxy.server_port}")
        post(url)
        assert (proxy.targets, hook.targets) == ([url], [])
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        post(url)
        assert (proxy.targets, hook.targets) == ([url], ["/t0ken"])


@pytest.mark.parametrize("proxy", ["http://user:s3cret/@127.0.0.1", "ftp://user:s3cret@127.0.0.1"])
def test_a_proxy_that_cannot_be_used_is_named_but_not_quoted(post, monkeypatch, proxy):
    monkeypatch.setenv("HTTP_PROXY", proxy)
    with web_server() as hook, pytest.raises(UnavailableError, match="proxy") as refusal:
        post(f"http://127.0.0.1:{hook.server_port}/")
    assert "s3cret" not in str(refusal.value)


def test_through_a_real_proxy_that_wants_a_password(post, monkeypatch, tmp_path, missing):
    def listens():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    if not shutil.which("tinyproxy"):
        missing("tinyproxy was not found")
    port, settings = free_port(), tmp_path / "proxy.conf"
    settings.write_text(
        f"Listen 127.0.0.1\nPort {port}\nBasicAuth bench s3cret\nLogLevel Critical\n"
    )
    with web_server() as hook, subprocess.Popen(["tinyproxy", "-d", "-c", settings]) as proxy:
        try:
            wait_for(listens)
            url = f"http://127.0.0.1:{hook.server_port}?k=1"
            monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{port}")
            with pytest.raises(UnavailableError, match="HTTP 407"):
                post(url)
            monkeypatch.setenv("HTTP_PROXY", f"http://bench:s3cret@127.0.0.1:{port}")
            post(url)
        finally:
            proxy.terminate()
    assert hook.targets == ["/?k=1"]


def test_a_pc_and_a_password_in_cyrillic(store, tmp_path, monkeypatch):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == "пароль".encode(), handled=False)

    def send(password):
        settings = EmailSettings(**usual, port=port, username="стенд", password=password)
        Mailer(store, settings, ENGLISH, None, tmp_path).try_out("ada")

    usual = {
        "host": "127.0.0.1",
        "security": "none",
        "sender": "a@example.com",
        "to": "b@example.com",
    }
    with mail_server(authenticator=check, auth_require_tls=False) as (port, letters):
        monkeypatch.setattr(socket, "gethostname", lambda: "Стенд-1")
        with pytest.raises(UnavailableError, match="535"):
            send("другой")
        send("пароль")
    assert len(letters) == 1


def test_a_redirect_is_not_followed(post):
    with web_server() as hook:
        hook.status = 307
        with pytest.raises(UnavailableError, match="HTTP 307"):
            post(f"http://127.0.0.1:{hook.server_port}/t0ken")
    assert hook.targets == ["/t0ken"]


def test_a_link_that_began_on_an_empty_journal_loses_nothing_in_a_restart(store, tmp_path):
    assert store.forwarding.head().seq == 0
    with web_server() as hook:
        notify = NotifySettings(webhook=WebhookSettings(url=f"http://127.0.0.1:{hook.server_port}"))
        with Links(store, notify=notify, folder=tmp_path):
            pass
        store.journal.append(Noticed.trial("ada"), "ada")
        with Links(store, notify=notify, folder=tmp_path):
            wait_for(lambda: topics(hook) == ["test"])
