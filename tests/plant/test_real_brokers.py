"""What brokers and Python's TLS really do."""

import ssl
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from station.model import MqttSettings, Role
from station.plant import Links
from tests.support import broker as brokers
from tests.support.access import refusal
from tests.support.broker import Broker, Listener
from tests.support.in_process import in_process
from tests.support.office import Office
from tests.support.processes import wait_for
from tests.support.service import furnish


@pytest.fixture
def mosquitto(missing):
    if not brokers.MOSQUITTO:
        missing("Mosquitto is not installed")


def settings(broker, **more):
    return MqttSettings(host="127.0.0.1", port=broker.port, **more)


def heard(listener):
    return [message["id"] for message in listener.heard["bench-1/records"]]


@pytest.mark.usefixtures("mosquitto")
def test_what_the_brokers_rights_deny_waits_until_they_allow_it(store, tmp_path):
    parts, rights = Office(store).parts(3), tmp_path / "rights"
    rights.write_text("topic gauge-station/+/status\ntopic gauge-station/+/checks\ntopic read #\n")
    with (
        Broker(tmp_path, f"allow_anonymous true\nacl_file {rights}") as broker,
        Listener(broker) as listener,
        Links(store, settings(broker)) as links,
    ):
        problem = wait_for(lambda: links.statuses()[0].problem)
        assert "refuses gauge-station/bench-1/records (Not authorized)" in str(problem)
        [status] = links.statuses()
        assert (status.connected, status.backlog, heard(listener)) == (False, 5, [])
        rights.write_text("topic #\n")
        broker.read_settings_again()
        wait_for(lambda: len(heard(listener)) >= len(parts))
        assert heard(listener) == [part.id for part in parts]


@pytest.mark.long
def test_a_broker_that_knows_only_3_1_1(store, tmp_path, monkeypatch):
    monkeypatch.setattr(brokers, "MOSQUITTO", None)
    parts = Office(store).parts(2)
    with Broker(tmp_path) as broker, Listener(broker) as listener, Links(store, settings(broker)):
        wait_for(lambda: len(heard(listener)) >= len(parts))
    assert heard(listener) == [part.id for part in parts]


def test_an_administrator_publishes_again(tmp_path, simulator):
    with Broker(tmp_path) as broker, Listener(broker) as listener:
        config = furnish(tmp_path, simulator, f'[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}')
        with in_process(config, simulator) as api:
            api.make_ready()
            record = api.measure()
            wait_for(lambda: heard(listener))
            assert "Publish again" in api.get(f"{api.url}/diagnostics").text
            assert api.ok("/links/mqtt/again", since="2999-01-01") == {"entries": 0}
            assert api.ok("/links/mqtt/again", since=record["started_at"][:10])["entries"] >= 2
            wait_for(lambda: len(heard(listener)) == 2)
            api.sign_in(Role.QA)
            denied = api.post("/links/mqtt/again", json={"since": "2020-01-01"})
            assert refusal(denied) == (403, "wrong_role")
    first, second = listener.heard["bench-1/records"]
    assert first["message_id"] == second["message_id"]


def without_key_usage(authority):
    """As `openssl req -x509` makes one."""
    usual = x509.load_pem_x509_certificate(authority.cert_pem.bytes())
    key = serialization.load_pem_private_key(authority.private_key_pem.bytes(), None)
    now, day = datetime.now(UTC), timedelta(days=1)
    kept = [each for each in usual.extensions if not isinstance(each.value, x509.KeyUsage)]
    made = x509.CertificateBuilder(
        usual.issuer, usual.subject, key.public_key(), 1, now - day, now + day, kept
    )
    return made.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)


@pytest.mark.usefixtures("mosquitto")
def test_a_home_made_authority_under_the_strict_rules_of_python_3_13(store, tmp_path, monkeypatch):
    def strict(usual=ssl.create_default_context, **given):
        context = usual(**given)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    authority, server = trustme.CA(), tmp_path / "server.pem"
    (tmp_path / "ca.pem").write_bytes(without_key_usage(authority))
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(server)
    with (
        Broker(tmp_path, f"allow_anonymous true\ncertfile {server}\nkeyfile {server}") as broker,
        Links(store, settings(broker, ca_file="ca.pem"), folder=tmp_path) as links,
    ):
        wait_for(lambda: links.statuses()[0].connected or links.statuses()[0].problem)
        assert links.statuses()[0].problem is None
