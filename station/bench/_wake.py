"""A wake-up call for any number of waiters."""

import asyncio
from collections.abc import Callable
from contextlib import suppress


class Signal:
    def __init__(self) -> None:
        self.count = 0
        self.listeners: list[Callable[[], None]] = []
        self._event = asyncio.Event()

    def fire(self) -> None:
        self.count += 1
        self._event.set()
        self._event.clear()
        for listener in self.listeners:
            listener()

    async def wait(self, timeout: float | None = None, *, since: int | None = None) -> None:
        """Wait for the next firing or the timeout. Return at once if `count` has passed `since`."""
        if since is None or since == self.count:
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout):
                    await self._event.wait()
