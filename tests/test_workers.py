"""A worker neither holds up the bench nor starves."""

import asyncio
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from contextlib import aclosing
from unittest.mock import AsyncMock

import pytest

from station.model import UnavailableError, say
from station.runtime import workers
from station.runtime.charts_script import ChartsScript
from station.runtime.workers import run_in_worker, stream_from_worker
from tests.support.interrupted import cut_short
from tests.support.processes import wait_for
from tests.support.workshop import until


@pytest.fixture(params=["spawn", "forkserver"] if sys.platform == "linux" else ["spawn"])
def either_start(request, monkeypatch):
    monkeypatch.setattr(workers, "_context", multiprocessing.get_context(request.param))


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


async def test_a_worker_that_dies_is_a_refusal(either_start):
    with pytest.raises(UnavailableError, match="cut short"):
        await run_in_worker(os._exit, 1)


async def test_a_worker_that_is_no_longer_wanted_tidies_up_in_silence(
    either_start, tmp_path, capfd
):
    """As when the demo is stopped while its history is being measured."""
    async with aclosing(stream_from_worker(cut_short, tmp_path / "scratch")) as items:
        assert (await anext(items)).exists()
    await until(lambda: not (tmp_path / "scratch").exists())
    assert capfd.readouterr().err == ""


async def test_what_the_work_raises_is_raised_here(tmp_path):
    with pytest.raises(FileNotFoundError):
        await run_in_worker(os.stat, tmp_path / "missing")


async def test_a_fifth_is_refused_and_dropped_requests_leave_no_worker(either_start):
    others = set(multiprocessing.active_children())

    def started():
        return set(multiprocessing.active_children()) - others

    four = [asyncio.create_task(run_in_worker(time.sleep, 600)) for _ in range(4)]
    await until(lambda: len(started()) == 4)
    with pytest.raises(UnavailableError, match="Several reports"):
        await run_in_worker(len, "")
    for request in four:
        request.cancel()
    await until(lambda: not started())
    assert await run_in_worker(len, "") == 0


async def test_a_request_that_is_dropped_while_its_worker_starts(monkeypatch):
    dropped, started, start = threading.Event(), [], workers._start

    def start_late(pipe):
        dropped.wait()
        started.append(start(pipe))
        return started[0]

    monkeypatch.setattr(workers, "_start", start_late)
    request = asyncio.create_task(run_in_worker(time.sleep, 600))
    await asyncio.sleep(0)
    request.cancel()
    await asyncio.wait([request])
    dropped.set()
    await until(lambda: started and not started[0].is_alive())


ASKER = """
import asyncio, pathlib, sys
from station.runtime.workers import preload_workers, stream_from_worker
from tests.support.interrupted import cut_short

async def ask():
    async for _ in stream_from_worker(cut_short, pathlib.Path(sys.argv[1])):
        pass

preload_workers()
asyncio.run(ask())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_a_worker_tidies_up_when_the_station_is_killed(tmp_path):
    scratch = tmp_path / "scratch"
    with subprocess.Popen([sys.executable, "-c", ASKER, scratch]) as asker:
        try:
            wait_for(scratch.exists)
        finally:
            asker.kill()
    wait_for(lambda: not scratch.exists())
