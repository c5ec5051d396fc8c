"""A worker neither holds up the bench nor starves."""

import asyncio
import os
import sys
import threading
from types import SimpleNamespace
from unittest.mock import AsyncMock

import pytest

from station._apart import run_apart
from station.model import UnavailableError, say
from station.web._pages._entrance import charts_script


class Parcel:
    """Larger than any pipe's buffer, and notes who packs it."""

    def __reduce__(self):
        self.packed_by = threading.current_thread()
        return bytes, (bytes(5_000_000),)


async def test_arguments_are_not_sent_from_the_event_loop():
    parcel = Parcel()
    assert await run_apart(len, parcel) == 5_000_000
    assert parcel.packed_by is not threading.current_thread()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no niceness")
async def test_a_worker_gives_way_but_keeps_its_share_of_a_busy_core():
    ours = os.nice(0)
    assert await run_apart(os.nice, 0) == min(ours + 1, 19)


async def test_a_refusal_to_make_the_charts_script_is_not_kept(monkeypatch):
    made = AsyncMock(side_effect=[UnavailableError(say("too_busy", "Busy.")), "script"])
    monkeypatch.setattr("station.web._pages._entrance.run_apart", made)
    request = SimpleNamespace(app=SimpleNamespace(state=SimpleNamespace()))
    with pytest.raises(UnavailableError):
        await charts_script(None, request)
    answers = await asyncio.gather(charts_script(None, request), charts_script(None, request))
    assert [answer.body for answer in answers] == [b"script"] * 2
