"""The ports, the thread that serves them, and the pulling of their cables."""

import asyncio
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from threading import Thread, current_thread

from simulators._bench import Bench
from simulators._faults._faults import Fault
from simulators._wires._line import Port
from simulators._wiring import Cable

WATCH_S = 0.002
_PULLED_BY = {Cable.FRAME: Fault.CUT_CONNECTION, Cable.INDICATOR: Fault.UNPLUGGED}


class Cabling:
    """Keeps each port plugged in, unless a hand or a fault has pulled its cable."""

    def __init__(self, bench: Bench, ports: Mapping[Cable, Port], stack: ExitStack) -> None:
        self._bench, self._ports = bench, ports
        self.pulled: frozenset[Cable] = frozenset()  # by hand
        self.unplugged = frozenset(ports)
        self._switching = asyncio.Lock()
        self._changed = asyncio.Event()
        self._closing = False
        self._loop = asyncio.SelectorEventLoop()  # Windows' default loop cannot watch a socket
        stack.callback(self._loop.close)
        self._thread = Thread(target=self._loop.run_forever, name="simulator", daemon=True)
        self._thread.start()
        stack.callback(self._thread.join)
        stack.callback(self._loop.call_soon_threadsafe, self._loop.stop)
        watch = asyncio.run_coroutine_threadsafe(self._watch(), self._loop)
        stack.callback(watch.result)
        stack.callback(self._close)
        self.settle()

    def settle(self) -> None:
        """Returns once the connections are closed, or the addresses are served again."""
        if current_thread() is not self._thread:  # the loop's thread cannot wait for itself
            asyncio.run_coroutine_threadsafe(self._switch(), self._loop).result()
        self._loop.call_soon_threadsafe(self._changed.set)

    def _close(self) -> None:
        self.pulled = frozenset(self._ports)
        self.settle()
        self._closing = True
        self._loop.call_soon_threadsafe(self._changed.set)

    async def _watch(self) -> None:
        """A fault that waits for its moment must pull a cable even if nobody is polling."""
        while not self._closing:
            self._changed.clear()
            timeout = WATCH_S if self._bench.has_pending_change else None
            await self._switch()
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout):
                    await self._changed.wait()

    async def _switch(self) -> None:
        async with self._switching:
            for cable, port in self._ports.items():
                if self._is_pulled(cable) == (cable in self.unplugged):
                    continue
                if cable in self.unplugged:
                    port.plug()
                else:
                    await port.unplug()
                self.unplugged ^= {cable}

    def _is_pulled(self, cable: Cable) -> bool:
        with self._bench.now():
            fault = _PULLED_BY.get(cable)
            broken = fault is not None and self._bench.lasting(fault) and self._bench.take(fault)
            return broken or cable in self.pulled
