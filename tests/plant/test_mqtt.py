import gc
import json
import subprocess
from pathlib import Path

import jsonschema
import pytest
import trustme
from pydantic.json_schema import models_json_schema

from station.model import (
    AlarmAnswered,
    AlarmRaised,
    Decision,
    InputError,
    LotDetails,
    MqttSettings,
)
from station.plant import Links, _messages
from station.quality import correct_lot, decide
from tests.support.broker import MOSQUITTO, Broker, Listener
from tests.support.office import Office
from tests.support.processes import wait_for

SCHEMA = json.loads((Path(__file__).parents[2] / "docs" / "mqtt-schema.json").read_bytes())
MESSAGES = {
    "records": _messages.RecordMessage,
    "checks": _messages.RecordMessage,
    "lots": _messages.LotMessage,
    "corrections": _messages.CorrectionMessage,
    "certificates": _messages.CertificateMessage,
    "reviews": _messages.ReviewMessage,
    "alarms": _messages.AlarmMessage,
    "status": _messages.StatusMessage,
}


def test_the_documented_schema_is_the_one_in_use():
    _, schema = models_json_schema(
        [(model, "serialization") for model in dict.fromkeys(MESSAGES.values())]
    )
    assert schema == SCHEMA


def test_every_kind_of_message_comes_in_order_and_fits_the_schema(store, tmp_path):
    recorder = Office(store)
    parts = [recorder.part(serial="a/#+"), recorder.part("1.030")]
    with Broker(tmp_path) as broker, Listener(broker) as listener:
        settings = MqttSettings(host="127.0.0.1", port=broker.port)
        with Links(store, settings) as links:
            recorder.zero("1.070"), recorder.zero("1.070")
            decide(store, [parts[0].id], Decision.CONCESSION, "why", "quentin")
            store.journal.append(
                AlarmRaised(id="a", recipe="r", lot="L1", record=parts[1].id, rule=1), "olga"
            )
            store.control.answer(AlarmAnswered(alarm="a", cause="wear", action="changed"), "olga")
            correct_lot(store, recorder.lot, None, LotDetails(order="7"), "late", "quentin")
            recorder.answer("zero_moved", "accept")
            recorder.move("closed", "released")
            wait_for(
                lambda: listener.heard["bench-1/certificates"] and links.statuses()[0].backlog == 0
            )
            with Listener(broker, "latecomer") as late:
                wait_for(lambda: late.status("bench-1") == "online")
        wait_for(lambda: listener.status("bench-1") == "offline")
        with Links(store, settings):
            parts.append(recorder.part(job=recorder.job.model_copy(update={"lot": "L2"})))
            wait_for(lambda: len(listener.heard["bench-1/records"]) >= 3)
    heard = {topic.removeprefix("bench-1/"): said for topic, said in listener.heard.items()}
    assert [message["id"] for message in heard["records"]] == [part.id for part in parts]
    assert [message["decision"] for message in heard["reviews"]] == ["suspect", "concession"]
    assert [message["state"] for message in heard["alarms"]] == ["raised", "answered"]
    for topic, model in MESSAGES.items():
        assert heard[topic]
        for message in heard[topic]:
            jsonschema.validate(message, SCHEMA | {"$ref": f"#/$defs/{model.__name__}"})


# The MQTT library leaves its socket to the garbage collector when a handshake fails.
@pytest.mark.filterwarnings("ignore:unclosed <ssl.SSLSocket:ResourceWarning")
def test_a_password_and_tls(store, tmp_path, missing):
    if not MOSQUITTO:
        missing("Mosquitto is not installed")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "server.pem"
    )
    trustme.CA().cert_pem.write_to_path(tmp_path / "stranger.pem")
    subprocess.run(
        ["mosquitto_passwd", "-b", "-c", tmp_path / "users", "bench", "sesame"], check=True
    )
    more = f"certfile {tmp_path}/server.pem\nkeyfile {tmp_path}/server.pem\n"
    more += f"password_file {tmp_path}/users"

    def outcome(**settings):
        wanted = MqttSettings(host="127.0.0.1", port=broker.port, username="bench", **settings)
        with Links(store, wanted, folder=tmp_path) as links:
            wait_for(lambda: links.statuses()[0].connected or links.statuses()[0].problem)
            return str(links.statuses()[0].problem)

    with Broker(tmp_path, more) as broker:
        assert outcome(password="sesame", ca_file="ca.pem") == "None"
        refused = outcome(password="barley", ca_file="ca.pem")
        assert ("Not authorized" in refused, "barley" in refused) == (True, False)
        assert "certificate is not accepted" in outcome(password="sesame", ca_file="stranger.pem")
        with pytest.raises(InputError, match="cannot be read"):
            outcome(ca_file="none.pem")
    gc.collect()
