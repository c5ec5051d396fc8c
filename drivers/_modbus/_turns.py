"""A lock with priorities, so that a command never waits behind queued polls."""

import asyncio
from collections import deque
from enum import IntEnum, auto


class Lane(IntEnum):
    COMMAND = auto()
    FRAME = auto()
    SENSOR = auto()


class Turns:
    """One holder at a time; an earlier lane goes ahead of all who wait in a later one."""

    def __init__(self) -> None:
        self._taken = False
        self._waiting: dict[Lane, deque[asyncio.Future[None]]] = {lane: deque() for lane in Lane}

    async def take(self, lane: Lane) -> None:
        if not self._taken:
            self._taken = True
            return
        # `hand_on` leaves `_taken` set when it passes the turn to a waiter.
        turn = asyncio.get_running_loop().create_future()
        self._waiting[lane].append(turn)
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():  # the turn and the cancellation came together
                self.hand_on()
            raise

    def hand_on(self) -> None:
        for waiting in self._waiting.values():
            while waiting:
                turn = waiting.popleft()
                if not turn.done():
                    turn.set_result(None)
                    return
        self._taken = False
