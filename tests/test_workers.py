"""A worker neither holds up the bench nor starves."""

import asyncio
import os
import sys
import threading
from contextlib import aclosing
from unittest.mock import AsyncMock

import pytest

from station.model import UnavailableError, say
from station.runtime.charts_script import ChartsScript
from station.runtime.workers import run_in_worker, stream_from_worker
from tests.support.interrupted import cut_short
from tests.support.workshop import until


class Parcel:
    """Larger than any pipe's buffer, and notes who packs it."""

    def __reduce__(self):
        self.packed_by = threading.current_thread()
        return bytes, (bytes(5_000_000),)


async def test_arguments_are_not_sent_from_the_event_loop():
    parcel = Parcel()
    assert await run_in_worker(len, parcel) == 5_000_000
    assert parcel.packed_by is not threading.current_thread()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no niceness")
async def test_a_worker_gives_way_but_keeps_its_share_of_a_busy_core():
    ours = os.nice(0)
    assert await run_in_worker(os.nice, 0) == min(ours + 1, 19)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr("station.runtime.charts_script.cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


async def test_a_refusal_to_make_the_charts_script_is_not_kept(cache, monkeypatch):
    made = AsyncMock(side_effect=[UnavailableError(say("too_busy", "Busy.")), b"script"])
    monkeypatch.setattr("station.runtime.charts_script.run_in_worker", made)
    script = ChartsScript()
    with pytest.raises(UnavailableError):
        await script.text()
    assert await asyncio.gather(script.text(), script.text()) == [b"script"] * 2


async def test_the_charts_script_is_made_once_for_all_starts(cache, monkeypatch):
    first = await ChartsScript().text()
    assert b"vegaEmbed" in first
    monkeypatch.setattr(
        "station.runtime.charts_script.run_in_worker", AsyncMock(side_effect=AssertionError)
    )
    assert await ChartsScript().text() == first


async def test_the_charts_script_where_nothing_can_be_kept(cache):
    cache.write_text("a file in the folder's place")
    assert b"vegaEmbed" in await ChartsScript().text()


async def test_a_worker_that_dies_is_a_refusal():
    with pytest.raises(UnavailableError, match="cut short"):
        await run_in_worker(os._exit, 1)


async def test_a_worker_that_is_no_longer_wanted_tidies_up_in_silence(tmp_path, capfd):
    """As when the demo is stopped while its history is being measured."""
    async with aclosing(stream_from_worker(cut_short, tmp_path / "scratch")) as items:
        assert (await anext(items)).exists()
    await until(lambda: not (tmp_path / "scratch").exists())
    assert capfd.readouterr().err == ""
