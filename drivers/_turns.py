"""A lock with a fast lane."""

import asyncio
from collections import deque


class Turns:
    """One holder at a time; urgent callers go ahead of all who wait."""

    def __init__(self) -> None:
        self._taken = False
        self._waiting: deque[asyncio.Future[None]] = deque()

    async def take(self, *, urgent: bool) -> None:
        if self._taken:
            await self._queue(urgent)
        self._taken = True

    async def _queue(self, urgent: bool) -> None:
        turn = asyncio.get_running_loop().create_future()
        self._waiting.insert(0 if urgent else len(self._waiting), turn)
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():  # the turn and the cancellation came together
                self.hand_on()
            raise

    def hand_on(self) -> None:
        while self._waiting:
            turn = self._waiting.popleft()
            if not turn.done():
                turn.set_result(None)
                return
        self._taken = False
