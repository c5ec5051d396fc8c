"""Publishes the journal by MQTT, in order and at least once. It subscribes to nothing."""

import asyncio
import socket
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from time import monotonic
from typing import Any, Literal, Self

import aiomqtt

from station.model import Message, MqttSettings, UnavailableError, say
from station.plant._link import BATCH, IDLE_S, OutwardLink
from station.plant._messages import StatusMessage, message_for
from station.plant._tls import distrust, trusting
from station.store import Store

_TIMEOUT_S, _KEEP_ALIVE_S = 5, 15
# Repeating the status also detects a connection that has died silently.
_STATUS_S = 10


class _Client(aiomqtt.Client):
    """Keeps the reason code of the last acknowledgement, which aiomqtt drops."""

    refusal: str | None = None

    async def __aenter__(self) -> Self:
        # An old broker declines MQTT 5 by hanging up. Read that error, or asyncio would log it.
        self._disconnected.add_done_callback(lambda end: end.cancelled() or end.exception())
        return await super().__aenter__()

    def _on_publish(
        self, client: Any, userdata: Any, mid: int, reason_code: Any, properties: Any
    ) -> None:
        self.refusal = str(reason_code) if reason_code.is_failure else None
        super()._on_publish(client, userdata, mid, reason_code, properties)


class Publisher(OutwardLink):
    name = "mqtt"

    def __init__(self, store: Store, settings: MqttSettings, folder: Path) -> None:
        super().__init__(store)
        self._settings = settings
        # Naming a certificate asks for TLS too, or a password would go out in the clear.
        wants_tls = settings.tls or settings.ca_file or settings.certificate_file
        files = (settings.ca_file, settings.certificate_file, settings.key_file)
        self._tls = trusting(folder, "mqtt", *files) if wants_tls else None
        self._speaks_5 = self._is_a_trial = False

    def try_out(self, actor: str) -> Message:
        """Under a name of its own and with no will, so that the working link is left alone."""

        async def connect() -> None:
            async with AsyncExitStack() as stack:
                await self._connect(stack)

        self._is_a_trial = True
        self._run(connect)
        return say("connected", "The broker takes the connection.")

    def _serve(self) -> None:
        self._run(self._session)

    def _run(self, session: Callable[[], Coroutine[Any, Any, None]]) -> None:
        try:
            # The default loop on Windows cannot watch the client's socket.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(session())
        except aiomqtt.MqttError as error:
            raise UnavailableError(
                distrust(error)
                or say(
                    "broker_unavailable",
                    "The MQTT broker cannot be used ({detail}). Check its address and the account.",
                    detail=error,
                )
            ) from None

    async def _session(self) -> None:
        async with AsyncExitStack() as stack:
            client = await self._connect(stack)
            topic = self._topic("status")
            said_at, said_state = -float(_STATUS_S), ""
            while not self.stopping.is_set():
                if monotonic() - said_at > _STATUS_S or self.state != said_state:
                    said_at, said_state = monotonic(), self.state
                    await client.publish(topic, self._status("online"), 1, retain=True)
                self._sent = self._store.forwarding.go_back_if_asked(self.name, self._sent)
                if self._look_at_journal() > self._sent:
                    await self._publish_batch(client)
                else:
                    self._progress(self._sent)
                    # Nothing ever comes, but this wait ends at once if the connection does.
                    with suppress(TimeoutError):
                        await asyncio.wait_for(anext(client.messages), IDLE_S)
            await client.publish(topic, self._status("offline"), 1, retain=True)

    async def _connect(self, stack: AsyncExitStack) -> _Client:
        """Connect by MQTT 5 if possible: only there does a broker report a refused message."""
        try:
            client = await stack.enter_async_context(self._client(aiomqtt.ProtocolVersion.V5))
        except aiomqtt.MqttError as error:
            # An older broker says that it is, or hangs up, or keeps silent.
            cause = error.__context__
            unreachable = isinstance(cause, OSError) and not isinstance(cause, TimeoutError)
            if self._speaks_5 or unreachable:
                raise
            return await stack.enter_async_context(self._client(aiomqtt.ProtocolVersion.V311))
        self._speaks_5 = True
        return client

    async def _publish_batch(self, client: _Client) -> None:
        """Publish the next entries. The cursor moves only past what the broker has accepted."""
        accepted = self._sent
        try:
            for entry in self._store.forwarding.after(self._sent, BATCH):
                found = message_for(entry, self._store)
                if found:
                    topic, message = found
                    await self._publish(client, self._topic(topic), message.model_dump_json())
                accepted = entry.seq
        finally:
            if accepted > self._sent:
                self._store.forwarding.move_cursor(self.name, accepted)
                self._progress(accepted)

    async def _publish(self, client: _Client, topic: str, message: str) -> None:
        await client.publish(topic, message, qos=1)
        if client.refusal:
            problem = say(
                "broker_refuses",
                "The MQTT broker refuses {topic} ({detail}). Give the account the right to it.",
                topic=topic,
                detail=client.refusal,
            )
            raise UnavailableError(problem)

    def _client(self, protocol: aiomqtt.ProtocolVersion) -> _Client:
        settings = self._settings
        will = aiomqtt.Will(self._topic("status"), self._status("offline"), qos=1, retain=True)
        return _Client(
            settings.host,
            settings.port,
            username=settings.username,
            password=settings.password,
            identifier=f"gauge-station-{self._store.station}" + "-trial" * self._is_a_trial,
            will=None if self._is_a_trial else will,
            tls_context=self._tls,
            protocol=protocol,
            timeout=_TIMEOUT_S,
            keepalive=_KEEP_ALIVE_S,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )

    def _topic(self, last: str) -> str:
        return f"gauge-station/{self._store.station}/{last}"

    def _status(self, status: Literal["online", "offline"]) -> str:
        state = self.state if status == "online" else None
        message = StatusMessage(station=self._store.station, status=status, state=state)
        return message.model_dump_json()
