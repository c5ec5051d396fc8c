"""The tasks that watch the bench's devices, and the loan of the devices to a test of them."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, TypeVar

from station.bench._devices._rig import Rig
from station.bench._devices._wiring import Wiring
from station.model import ConflictError, say

_Result = TypeVar("_Result")
Borrower = Callable[[Wiring], Coroutine[Any, Any, _Result]]
LENT = say("devices_lent", "The devices are being tested. Wait for that, or press Stop.")
_RECALLED = say("stopped.test", "The test was stopped.")


class Watch:
    """`ended` is told of each watcher that ends."""

    def __init__(
        self,
        rig: Rig,
        idle: Callable[[], bool],
        polled: Callable[[], None],
        ended: Callable[[asyncio.Task[None]], None],
    ) -> None:
        self._rig, self._idle, self._polled, self._ended = rig, idle, polled, ended
        self._tasks: list[asyncio.Task[None]] = []
        self._loan: asyncio.Task[Any] | None = None
        self._borrower: asyncio.Task[Any] | None = None
        self._is_recalled = False

    @property
    def is_lent(self) -> bool:
        return self._loan is not None and not self._loan.done()

    def begin(self) -> None:
        self._tasks = list(map(asyncio.create_task, self._rig.watchers(self._idle, self._polled)))
        for task in self._tasks:
            task.add_done_callback(self._ended)

    async def end(self) -> None:
        """Releases any load, and closes every port."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self._rig.close()

    def lend(
        self, borrower: Borrower[_Result], afterwards: Callable[[], Awaitable[None]]
    ) -> asyncio.Task[_Result]:
        """The borrower opens the ports itself, and must leave the frame unloaded."""
        self._is_recalled, self._borrower = False, None
        self._loan = asyncio.create_task(self._lent(borrower, afterwards))
        return self._loan

    def recall(self) -> None:
        """Cancels the borrower only once, so that it can release the load."""
        if self._borrower and not self._is_recalled:
            self._borrower.cancel()
        self._is_recalled = True

    async def returned(self, patience_s: float | None = None) -> None:
        if self._loan:
            await asyncio.wait([self._loan], timeout=patience_s)

    async def _lent(
        self, borrower: Borrower[_Result], afterwards: Callable[[], Awaitable[None]]
    ) -> _Result:
        try:
            await self.end()
            if not self._is_recalled:
                self._borrower = task = asyncio.create_task(borrower(self._rig.wiring))
                await asyncio.wait([task])
                if not task.cancelled():
                    return task.result()
            raise ConflictError(_RECALLED)
        finally:
            self._rig.connect()
            self.begin()
            await afterwards()
