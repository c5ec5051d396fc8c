"""Runs heavy work in a process of its own, where it takes neither the bench's time nor memory."""

import asyncio
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import AsyncGenerator, Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack, aclosing, suppress
from functools import partial
from typing import Any, TypeVar

from station.model import UnavailableError, say
from station.runtime._nursery import nursery, worker_for

_Item = TypeVar("_Item")
_MOST_AT_ONCE = 4
# The bench goes first, yet beside a busy program a worker gets nearly half the core. At 15 it
# would get a thirtieth, and somebody is waiting for it.
_NICENESS = 1
_at_work: set[object] = set()
_SPAWN = multiprocessing.get_context("spawn")


async def run_in_worker(work: Callable[..., _Item], *arguments: object) -> _Item:
    async with aclosing(stream_from_worker(partial(_once, work), *arguments)) as results:
        result: _Item = await anext(results)
        return result


async def stream_from_worker(
    work: Callable[..., Iterable[_Item]], *arguments: object
) -> AsyncGenerator[_Item, None]:
    """Its items as they are made. What it raises is raised here; closing this ends it."""
    if len(_at_work) >= _MOST_AT_ONCE:
        raise UnavailableError(
            say("too_busy", "Several reports are being made. Try again shortly.")
        )
    ours, theirs = _SPAWN.Pipe()
    _at_work.add(ours)
    ending = ExitStack()
    try:
        with theirs:
            ending.callback(worker_for(theirs) or _spawned(theirs))
        # Not as the process's arguments: `start` would hold the loop until it had read them all.
        await asyncio.to_thread(ours.send, (work, arguments))
        while (message := await asyncio.to_thread(ours.recv)) is not None:
            if isinstance(message, Exception):
                raise message
            yield message[0]
    except (EOFError, ConnectionError):
        raise UnavailableError(
            say("worker_died", "The work was cut short, perhaps for want of memory. Try again.")
        ) from None
    finally:
        # That also ends a wait for it that is still in a thread.
        _at_work.discard(ours)
        ending.close()


def _spawned(pipe: Any) -> Callable[[], None]:
    process = _SPAWN.Process(target=_work, args=(pipe,), daemon=True)
    process.start()
    return process.terminate


def quick_workers(*not_for_them: socket.socket) -> AbstractContextManager[None]:
    """Entered before any thread or file is opened, it spares each worker a second of imports."""
    return nursery(_work, *not_for_them)


def pool_of(workers: int, prepare: Callable[..., None], *arguments: object) -> ProcessPoolExecutor:
    """For a command that can use every core. Each worker prepares itself, and ends with us."""
    return ProcessPoolExecutor(workers, _SPAWN, partial(_join_the_pool, prepare, *arguments))


def _join_the_pool(prepare: Callable[..., None], *arguments: object) -> None:
    _stand_back()
    prepare(*arguments)


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _stand_back() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the station.
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    if sys.platform != "win32":
        os.nice(_NICENESS)


def _once(work: Callable[..., _Item], *arguments: object) -> list[_Item]:
    return [work(*arguments)]


def _leave(*_: object) -> None:
    """By an exception, so that temporary files are removed. What that upsets is no news."""
    logging.disable()
    sys.exit()


def _work(pipe: Any) -> None:
    _stand_back()
    signal.signal(signal.SIGTERM, _leave)
    with suppress(ConnectionError):
        try:
            work, arguments = pipe.recv()
            for item in work(*arguments):
                pipe.send((item,))
        except Exception as error:
            pipe.send(error)
        else:
            pipe.send(None)
        finally:
            signal.signal(signal.SIGTERM, lambda *_: os._exit(0))  # Nothing is left to remove.
