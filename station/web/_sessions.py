"""Who holds a token."""

import asyncio
from contextlib import suppress
from datetime import timedelta
from time import monotonic

from starlette.concurrency import run_in_threadpool

from station.model import UnavailableError, User, WebSettings
from station.store import Store

_RECHECK_S = 2


class Sessions:
    """Remembers its look-ups, so that the page and Stop keep working while the database is down."""

    def __init__(self, store: Store, settings: WebSettings) -> None:
        self._accounts = store.accounts
        self.lifetime = timedelta(hours=settings.session_hours)
        self._known: dict[str, tuple[User, float]] = {}
        self._checking: dict[str, asyncio.Task[None]] = {}

    def open(self, user: User) -> str:
        token = self._accounts.open_session(user, self.lifetime)
        oldest = monotonic() - self.lifetime.total_seconds()
        self._known = {key: seen for key, seen in self._known.copy().items() if seen[1] > oldest}
        self._known[token] = user, monotonic()
        return token

    def close(self, token: str) -> None:
        self._accounts.close_session(token)
        self._known.pop(token, None)

    def remembered(self, token: str) -> User | None:
        user, checked = self._known.get(token, (None, 0.0))
        return user if monotonic() - checked < self.lifetime.total_seconds() else None

    def still_open(self, token: str) -> bool:
        """For a stream that must not stall: answers from memory, and checks in the background."""
        _, checked = self._known.get(token, (None, 0.0))
        if monotonic() - checked > _RECHECK_S and token not in self._checking:
            task = self._checking[token] = asyncio.create_task(self._recheck(token))
            task.add_done_callback(lambda _: self._checking.pop(token))
        return self.remembered(token) is not None

    async def _recheck(self, token: str) -> None:
        with suppress(UnavailableError):
            await self.holder(token)
        await asyncio.sleep(_RECHECK_S)

    async def holder(self, token: str) -> User | None:
        user, checked = self._known.get(token, (None, 0.0))
        if user and monotonic() - checked < min(_RECHECK_S, self.lifetime.total_seconds() / 10):
            return user
        try:
            user = await run_in_threadpool(self._accounts.holder_of, token)
        except UnavailableError:
            if remembered := self.remembered(token):
                return remembered
            raise
        if user:
            self._known[token] = user, monotonic()
        else:
            self._known.pop(token, None)
        return user
