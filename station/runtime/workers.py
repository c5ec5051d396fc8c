"""Runs heavy work in a process of its own, where it takes neither the bench's time nor memory."""

import asyncio
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import AsyncGenerator, Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import aclosing, suppress
from functools import partial
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from station.model import UnavailableError, say

_Item = TypeVar("_Item")
_MOST_AT_ONCE = 4
# The bench goes first, yet beside a busy program a worker gets nearly half the core. At 15 it
# would get a thirtieth, and somebody is waiting for it.
_NICENESS = 1
_running: set[object] = set()
_SPAWN = multiprocessing.get_context("spawn")
_context: Any = _SPAWN


def preload_workers(*modules: str) -> None:
    """Import these modules once for all workers, so that only the first waits for them.

    From then on a fork server holds them in memory. Windows has none, and on macOS a fork is
    not safe, so there each worker stays a new interpreter.
    """
    global _context
    if sys.platform == "linux":
        _context = multiprocessing.get_context("forkserver")
        _context.set_forkserver_preload(list(modules))


async def run_in_worker(work: Callable[..., _Item], *arguments: object) -> _Item:
    async with aclosing(stream_from_worker(partial(_once, work), *arguments)) as results:
        result: _Item = await anext(results)
        return result


async def stream_from_worker(
    work: Callable[..., Iterable[_Item]], *arguments: object
) -> AsyncGenerator[_Item, None]:
    """Yield a worker's items as they come. Its error is raised here; closing this ends it."""
    if len(_running) >= _MOST_AT_ONCE:
        raise UnavailableError(
            say("too_busy", "Several reports are being made. Try again shortly.")
        )
    ours, theirs = _context.Pipe()
    _running.add(ours)
    # In a thread, since a fork server's first start waits for its imports.
    starting = asyncio.get_running_loop().run_in_executor(None, _start, theirs)
    try:
        await asyncio.shield(starting)
        await asyncio.to_thread(ours.send, (work, arguments))
        while isinstance(message := await asyncio.to_thread(ours.recv), tuple):
            yield message[0]
    except (EOFError, OSError) as error:
        raise UnavailableError(
            say("worker_died", "The work was cut short, perhaps for want of memory. Try again.")
        ) from error
    finally:
        _running.discard(ours)
        starting.add_done_callback(_end)
    if message is not None:
        raise message


def _start(pipe: Any) -> BaseProcess:
    with pipe:
        worker: BaseProcess = _context.Process(target=_work, args=(pipe,), daemon=True)
        worker.start()
        return worker


def _end(started: asyncio.Future[BaseProcess]) -> None:
    """Terminate the worker. That also frees a thread that is still waiting for its pipe."""
    if not started.exception() and started.result().is_alive():
        started.result().terminate()


def pool_of(workers: int, prepare: Callable[..., None], *arguments: object) -> ProcessPoolExecutor:
    """A pool for a command that uses every core. Each worker runs `prepare`, and ends with us."""
    return ProcessPoolExecutor(workers, _SPAWN, partial(_join_the_pool, prepare, *arguments))


def _join_the_pool(prepare: Callable[..., None], *arguments: object) -> None:
    _run_in_background()
    prepare(*arguments)


def _end_with_the_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _run_in_background() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the station.
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    if sys.platform != "win32":
        os.nice(_NICENESS)


def _once(work: Callable[..., _Item], *arguments: object) -> list[_Item]:
    return [work(*arguments)]


def _exit_cleanly(*_: object) -> None:
    """Exit by an exception, so that temporary files are removed. Do not log what that breaks."""
    logging.disable()
    sys.exit()


def _work(pipe: Any) -> None:
    """Sends each item in a tuple, and then None or the exception that ended the work."""
    _run_in_background()
    signal.signal(signal.SIGTERM, _exit_cleanly)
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
