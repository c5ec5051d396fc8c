"""Calls between two processes of ours, either way, over one socket. Neither end ever blocks."""

import asyncio
import inspect
import itertools
import logging
import pickle
import socket
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from station.model import StationError

_log = logging.getLogger(__name__)
Services = Mapping[str, Callable[..., Any]]
_LENGTH_BYTES = 4


class GoneError(Exception):
    """The other process has ended, or no longer waits for this."""


class _Call(NamedTuple):
    number: int | None  # None wants no answer.
    name: str
    arguments: tuple[object, ...]


class _Answer(NamedTuple):
    number: int
    result: object = None
    error: Exception | None = None


class Channel:
    """Lives on one event loop. Calls begin at the other end in their order here."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer, self._loop = reader, writer, asyncio.get_running_loop()
        self._services: dict[str, Callable[..., Any]] = {}
        self._numbers = itertools.count()
        self._waiting: dict[int, asyncio.Future[Any]] = {}
        self._serving: set[asyncio.Task[None]] = set()

    @classmethod
    async def over(cls, end: socket.socket) -> "Channel":
        return cls(*await asyncio.open_connection(sock=end))

    def offer(self, services: Services) -> None:
        """Functions or coroutines that the other end may call by name."""
        self._services.update(services)

    @contextmanager
    def lent(self, service: Callable[..., Any]) -> Iterator[str]:
        """Offer a service until the block ends. Gives the name to call it by."""
        name = f"#{next(self._numbers)}"
        self._services[name] = service
        try:
            yield name
        finally:
            del self._services[name]

    async def call(self, name: str, *arguments: object) -> Any:
        """Call a service and wait for its result. A refusal at the other end is raised here."""
        if self._writer.is_closing():
            raise GoneError
        number = next(self._numbers)
        answer = self._waiting[number] = self._loop.create_future()
        try:
            self._send(_Call(number, name, arguments))
            return await answer
        finally:
            del self._waiting[number]

    def tell(self, name: str, *arguments: object) -> None:
        """Call a service from any thread, without waiting. Lost if the other end has gone."""
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self._send, _Call(None, name, arguments))

    async def run(self) -> None:
        """Receive calls and answers until either end closes."""
        try:
            with suppress(asyncio.IncompleteReadError, ConnectionError):
                while True:
                    length = int.from_bytes(await self._reader.readexactly(_LENGTH_BYTES))
                    self._receive(pickle.loads(await self._reader.readexactly(length)))
        finally:
            self.close()

    def close(self) -> None:
        self._writer.transport.abort()
        for task in self._serving:
            task.cancel()
        for answer in self._waiting.values():
            if not answer.done():
                answer.set_exception(GoneError())

    def _receive(self, message: _Call | _Answer) -> None:
        if isinstance(message, _Call):
            task = asyncio.create_task(self._serve(message))
            self._serving.add(task)
            task.add_done_callback(self._serving.discard)
            return
        answer = self._waiting.get(message.number)
        if answer and not answer.done():
            if message.error:
                answer.set_exception(message.error)
            else:
                answer.set_result(message.result)

    async def _serve(self, call: _Call) -> None:
        try:
            if call.name not in self._services:
                raise GoneError
            result = self._services[call.name](*call.arguments)
            self._answer(call, await result if inspect.isawaitable(result) else result)
        except (StationError, GoneError) as refusal:
            self._answer(call, error=refusal)
        except Exception as error:
            _log.exception("The call %s failed", call.name)
            self._answer(call, error=RuntimeError(type(error).__name__))

    def _answer(self, call: _Call, result: object = None, error: Exception | None = None) -> None:
        if call.number is not None:
            self._send(_Answer(call.number, result, error))

    def _send(self, message: _Call | _Answer) -> None:
        if not self._writer.is_closing():
            packed = pickle.dumps(message)
            self._writer.write(len(packed).to_bytes(_LENGTH_BYTES) + packed)
