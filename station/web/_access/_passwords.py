"""Slows the guessing of passwords, wherever one is asked for."""

import asyncio
import math
from collections.abc import Callable
from time import monotonic
from typing import TypeVar

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from station.model import StationError, say
from station.web._access._peer import address_of, is_local

_Result = TypeVar("_Result")

_FREE_BY_NAME, _FREE_BY_ADDRESS = 5, 20
_LONGEST_WAIT_S, _FORGIVEN_S = 30, 15 * 60
_MOST_KEYS, _MOST_WAITING = 10_000, 64


class TooManyAttemptsError(StationError):
    def __init__(self, seconds: int) -> None:
        text = say("too_many_attempts", "Too many attempts. Wait {seconds} s.", seconds=seconds)
        super().__init__(text)
        self.seconds = seconds


class Failures:
    """Counts failures by key. After the first `free` ones, each doubles the wait."""

    def __init__(self, free: int, clock: Callable[[], float] = monotonic) -> None:
        self._free, self._clock = free, clock
        self._seen: dict[str, tuple[int, float]] = {}

    def wait_s(self, key: str) -> float:
        count, last = self._seen.get(key, (0, 0.0))
        if count < self._free:
            return 0
        delay_s = min(1 << (count - self._free), _LONGEST_WAIT_S)
        return max(0, last + delay_s - self._clock())

    def add(self, key: str) -> None:
        count, last = self._seen.pop(key, (0, 0.0))
        moment = self._clock()
        self._seen[key] = (count + 1 if moment - last < _FORGIVEN_S else 1), moment
        if len(self._seen) > _MOST_KEYS:
            del self._seen[next(iter(self._seen))]  # The key that failed longest ago.

    def clear(self, key: str) -> None:
        self._seen.pop(key, None)


class _AttemptQueue:
    """Runs one attempt at a time, so that a burst is counted and cannot take all the threads."""

    def __init__(self) -> None:
        self._names, self._addresses = Failures(_FREE_BY_NAME), Failures(_FREE_BY_ADDRESS)
        self._turn, self._waiting = asyncio.Lock(), 0

    async def attempt(self, name: str, address: str, act: Callable[[], _Result]) -> _Result:
        if self._waiting >= _MOST_WAITING:
            raise TooManyAttemptsError(1)
        self._waiting += 1
        try:
            async with self._turn:
                return await self._counted(name, address, act)
        finally:
            self._waiting -= 1

    async def _counted(self, name: str, address: str, act: Callable[[], _Result]) -> _Result:
        wait_s = max(self._names.wait_s(name), self._addresses.wait_s(address))
        if wait_s:
            raise TooManyAttemptsError(math.ceil(wait_s))
        try:
            result = await run_in_threadpool(act)
        except StationError as error:
            if error.message.code == "wrong_password":
                self._names.add(name)
                self._addresses.add(address)
            raise
        self._names.clear(name)
        return result


class Passwords:
    """Queues this PC's attempts apart, so that nobody on the network can hold up the operator."""

    def __init__(self) -> None:
        self._local, self._remote = _AttemptQueue(), _AttemptQueue()

    async def attempt(self, request: Request, name: str, act: Callable[[], _Result]) -> _Result:
        """Runs `act` in a thread. It must check the password, and refuse with `wrong_password`."""
        queue = self._local if is_local(request) else self._remote
        return await queue.attempt(name.casefold(), address_of(request), act)
