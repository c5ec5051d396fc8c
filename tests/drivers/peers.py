"""Scripted devices on real loopback sockets, written from the wire formats alone."""

import asyncio
import struct
import tomllib
from collections import deque
from contextlib import asynccontextmanager, suppress
from decimal import Decimal
from pathlib import Path

import pytest

from drivers import DeviceError


def reference_profile():
    path = Path(__file__).parents[2] / "config/profiles/reference.toml"
    return tomllib.loads(path.read_text("utf-8"), parse_float=Decimal)


async def failure_of(call):
    with pytest.raises(DeviceError) as caught:
        await call
    return caught.value.failure


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.001)


class Peer:
    def __init__(self):
        self.requests = []
        self.script = deque()
        self.writers = []
        self.gate = asyncio.Event()
        self.gate.set()
        self._tasks = []

    @asynccontextmanager
    async def listening(self):
        async with await asyncio.start_server(self._serve, "127.0.0.1", 0) as server:
            self.address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
            yield self
            self.gate.set()
            self.cut()
            await asyncio.gather(*self._tasks)

    def cut(self):
        for writer in self.writers:
            writer.transport.abort()

    async def _serve(self, reader, writer):
        self._tasks.append(asyncio.current_task())
        self.writers.append(writer)
        with suppress(asyncio.IncompleteReadError, OSError):
            while True:
                reply = await self.reply(reader)
                await self.gate.wait()
                writer.write(reply)


class Gauge(Peer):
    """Answers from its script, then with a thousandth for each request so far."""

    async def reply(self, reader):
        request = await reader.readuntil(b"\r")
        self.requests.append(request)
        usual = b"0%cA+0000.%03d\r" % (request[0], len(self.requests))
        return self.script.popleft() if self.script else usual


class Controller(Peer):
    """The reference frame's registers. The script holds functions that spoil replies."""

    def __init__(self):
        super().__init__()
        self.registers = [0] * 116
        self.commands = []
        self.answer = 0
        self.ticking = True
        self.deaf_writes = 0

    async def reply(self, reader):
        transaction, _, size, unit = struct.unpack(">HHHB", await reader.readexactly(7))
        request = await reader.readexactly(size - 1)
        self.requests.append(request)
        reply = adu(transaction, unit, self._execute(request))
        return self.script.popleft()(reply) if self.script else reply

    def _execute(self, request):
        function, address, count = struct.unpack(">BHH", request[:5])
        self.registers[112] = (self.registers[112] + self.ticking) % 65536
        if function != 16:
            words = self.registers[address : address + count]
            return struct.pack(f">BB{count}H", function, 2 * count, *words)
        if self.deaf_writes:
            self.deaf_writes -= 1
        else:
            self.registers[address : address + count] = struct.unpack(f">{count}H", request[6:])
            if address == 0:
                self._obey(*self.registers[:2])
        return request[:5]

    def _obey(self, sequence, command):
        if sequence != self.registers[100]:
            self.commands.append((sequence, command))
            holding = command == 1 and not self.answer
            self.registers[100:103] = sequence, self.answer, 3 if holding else 0


def adu(transaction, unit, pdu):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def intact(reply):
    return reply


def lost(reply):
    return b""


def replaced(pdu):
    return lambda reply: adu(int.from_bytes(reply[:2]), reply[6], pdu)
