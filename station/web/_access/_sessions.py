"""Who holds a token."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from starlette.concurrency import run_in_threadpool

from station.model import UnavailableError, User, WebSettings, now
from station.store import Holder, Store

_RECHECK_S = 1
_STOP_PATIENCE_S = 0.05
OnChange = Callable[[str, Holder | None], None]


class Sessions:
    """Looks each token up in the database. While that is unavailable, uses its last answer."""

    def __init__(
        self, store: Store, settings: WebSettings, on_change: OnChange = lambda *_: None
    ) -> None:
        """`on_change` is called for each session that is opened or ended here."""
        self._accounts, self._on_change = store.accounts, on_change
        self.lifetime = settings.session_length
        self._known: dict[str, Holder] = {}
        self._watching: dict[str, asyncio.Task[None]] = {}
        self._asking: set[asyncio.Task[None]] = set()

    def open(self, user: User) -> str:
        holder = Holder(user, now() + self.lifetime)
        token = self._accounts.open_session(user, self.lifetime)
        self.note(token, holder)
        self._on_change(token, holder)
        return token

    def close(self, token: str) -> None:
        self.note(token, None)
        self._on_change(token, None)
        self._accounts.close_session(token)

    def note(self, token: str, holder: Holder | None) -> None:
        for old, known in self._known.copy().items():
            if known.expired or old == token:
                self._known.pop(old, None)
        if holder:
            self._known[token] = holder

    def forget(self, name: str) -> None:
        """Drops the account's sessions from memory, so that an outage cannot bring them back."""
        for token, holder in self._known.copy().items():
            if holder.user.name == name:
                self._known.pop(token, None)

    async def holder(self, token: str) -> Holder | None:
        try:
            holder = await run_in_threadpool(self._accounts.holder_of, token)
        except UnavailableError:
            if token not in self._known:
                raise
            return self._remembered(token)
        if holder and not holder.scope:
            self._known[token] = holder
        else:
            self._known.pop(token, None)
        return holder

    async def holder_at_once(self, token: str) -> Holder | None:
        """Gives a known token's holder quickly: Stop cannot wait for a database that hangs."""
        return await (self.holder_if_quick(token) if token in self._known else self.holder(token))

    async def holder_if_quick(self, token: str) -> Holder | None:
        """Never waits for the database for more than a moment, and never fails."""
        task = asyncio.create_task(self._recheck(token))
        self._asking.add(task)
        task.add_done_callback(self._asking.discard)
        await asyncio.wait([task], timeout=_STOP_PATIENCE_S)
        return self._remembered(token)

    def still_open(self, token: str) -> bool:
        """Answers from memory and checks in the background, so that a stream never stalls."""
        if token not in self._watching:
            task = self._watching[token] = asyncio.create_task(self._recheck(token, _RECHECK_S))
            task.add_done_callback(lambda _: self._watching.pop(token))
        return self._remembered(token) is not None

    def _remembered(self, token: str) -> Holder | None:
        holder = self._known.get(token)
        return holder if holder and not holder.expired else None

    async def _recheck(self, token: str, after_s: float = 0) -> None:
        await asyncio.sleep(after_s)
        with suppress(UnavailableError):
            await self.holder(token)
