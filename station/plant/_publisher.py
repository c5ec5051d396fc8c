"""Publishes the journal by MQTT, in order and at least once. It subscribes to nothing."""

import asyncio
import socket
import ssl
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Literal

import aiomqtt

from station.model import InputError, MqttSettings, UnavailableError, say
from station.plant._link import BATCH, IDLE_S, Link
from station.plant._messages import StatusMessage, message_for
from station.store import Store

_TIMEOUT_S, _KEEP_ALIVE_S = 5, 15
# Saying the status again also finds out a connection that has died in silence.
_STATUS_S = 10


class Publisher(Link):
    name = "mqtt"

    def __init__(self, store: Store, settings: MqttSettings, folder: Path) -> None:
        super().__init__(store)
        self._settings = settings
        self._tls = _tls_context(settings, folder)

    def _serve(self) -> None:
        try:
            # The default loop on Windows cannot watch the client's socket.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(self._session())
        except aiomqtt.MqttError as error:
            raise UnavailableError(
                say(
                    "broker_unavailable",
                    "The MQTT broker cannot be used ({detail}). Check its address and the account.",
                    detail=error,
                )
            ) from None

    async def _session(self) -> None:
        async with self._client() as client:
            said = (-float(_STATUS_S), "")
            while not self.stopping.is_set():
                if monotonic() - said[0] > _STATUS_S or self.state != said[1]:
                    said = monotonic(), self.state
                    await client.publish(
                        self._topic("status"), self._status("online"), 1, retain=True
                    )
                self._progress(self._sent)
                if self._look_at_journal() > self._sent:
                    await self._publish_batch(client)
                else:
                    # Nothing ever comes, but this wait ends at once if the connection does.
                    with suppress(TimeoutError):
                        await asyncio.wait_for(anext(client.messages), IDLE_S)
            await client.publish(self._topic("status"), self._status("offline"), 1, retain=True)

    async def _publish_batch(self, client: aiomqtt.Client) -> None:
        """The cursor moves only past what the broker has acknowledged."""
        entries = self._store.forwarding.after(self._sent, BATCH)
        for entry in entries:
            if found := message_for(entry, self._store):
                await client.publish(self._topic(found[0]), found[1].model_dump_json(), qos=1)
        if entries:
            self._store.forwarding.move_cursor(self.name, entries[-1].seq)
            self._progress(entries[-1].seq)

    def _client(self) -> aiomqtt.Client:
        settings = self._settings
        return aiomqtt.Client(
            settings.host,
            settings.port,
            username=settings.username,
            password=settings.password,
            identifier=f"gauge-station-{self._store.station}",
            will=aiomqtt.Will(self._topic("status"), self._status("offline"), qos=1, retain=True),
            tls_context=self._tls,
            timeout=_TIMEOUT_S,
            keepalive=_KEEP_ALIVE_S,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )

    def _topic(self, last: str) -> str:
        return f"gauge-station/{self._store.station}/{last}"

    def _status(self, status: Literal["online", "offline"]) -> str:
        state = self.state if status == "online" else None
        return StatusMessage(
            station=self._store.station, status=status, state=state
        ).model_dump_json()


def _tls_context(settings: MqttSettings, folder: Path) -> ssl.SSLContext | None:
    """Naming a certificate asks for TLS too, or a password would go out in the clear."""
    authority, certificate, key = (
        folder / name if name else None
        for name in (settings.ca_file, settings.certificate_file, settings.key_file)
    )
    if not (settings.tls or authority or certificate):
        return None
    try:
        context = ssl.create_default_context(cafile=authority)
        if certificate:
            context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        problem = say(
            "mqtt_tls",
            "A certificate or key cannot be read ({detail}). Check the files.",
            detail=error.strerror or error,
        )
        raise InputError(problem.at("mqtt")) from None
    return context
