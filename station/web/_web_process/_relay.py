"""Hands a request to the web process, and its answer back. The bench's process parses neither."""

from collections.abc import Collection

from fastapi import Request
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Signal

from station.model import say
from station.runtime.channel import Channel, GoneError
from station.web._errors import refusal
from station.web._web_process._process import WebProcess

_PASSED_ON = (
    *("type", "asgi", "http_version", "server", "client", "scheme", "method"),
    *("root_path", "path", "raw_path", "query_string", "headers"),
)
# However large an answer is, the bench's process never handles more of it at once.
_PIECE_BYTES = 128 * 1024
_RESTARTED = say(
    "office_restarted",
    "This part of the station is being started anew. Look whether it was done, and try again.",
)


class Relay:
    """Middleware of the bench's process that relays every path but its `own`."""

    def __init__(self, app: ASGIApp, own: Collection[str], web_process: WebProcess) -> None:
        self._app, self._own, self._web_process = app, own, web_process

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["path"] in self._own:
            return await self._app(scope, receive, send)
        request, begun = Request(scope, receive), False

        async def answer(signals: list[Signal]) -> None:
            nonlocal begun
            begun = True
            for signal in signals:
                await send(signal)

        body = await request.body()
        channel = self._web_process.channel
        plain = {key: scope[key] for key in _PASSED_ON if key in scope}
        try:
            with channel.lent(receive) as receive_name, channel.lent(answer) as send_name:
                await channel.call("serve", plain, body, receive_name, send_name)
        except GoneError:
            # An answer that has begun is left unfinished, so that nobody takes it for whole.
            if not begun:
                await refusal(request, 503, _RESTARTED)(scope, receive, send)


async def serve_relayed(
    app: ASGIApp, channel: Channel, scope: Scope, body: bytes, receive_name: str, send_name: str
) -> None:
    """Runs a relayed request in the web process. The names are of the channel's callbacks."""
    unread: list[Signal] = [{"type": "http.request", "body": body}]
    unsent: list[Signal] = []

    async def receive() -> Signal:
        return unread.pop() if unread else await channel.call(receive_name)

    async def send(signal: Signal) -> None:
        if signal["type"] == "http.response.start":
            unsent.append(signal)
            return
        for piece in _pieces(signal):
            await channel.call(send_name, [*unsent, piece])
            unsent.clear()

    await app(scope, receive, send)


def _pieces(signal: Signal) -> list[Signal]:
    body = bytes(signal.get("body", b""))
    *first, last = range(0, len(body) or 1, _PIECE_BYTES)
    more = [{**signal, "body": body[at : at + _PIECE_BYTES], "more_body": True} for at in first]
    return [*more, {**signal, "body": body[last:]}]
