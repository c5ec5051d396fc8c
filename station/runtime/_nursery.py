"""A process that has our imports and nothing else, so that a worker need not import them again.

A process with threads cannot safely fork, so this one is forked before there are any.
"""

import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

Life = Callable[[Any], None]
_line: socket.socket | None = None


def can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


def _started(way: str, target: Callable[..., None], *arguments: object) -> BaseProcess:
    context: Any = multiprocessing.get_context(way)
    process: BaseProcess = context.Process(target=target, args=arguments)
    process.start()
    return process


forked, spawned = partial(_started, "fork"), partial(_started, "spawn")


@contextmanager
def nursery(life: Life, *not_for_it: socket.socket) -> Iterator[None]:
    """Each worker lives the `life`, with its end of a pipe. Where it cannot be, there is none."""
    global _line
    if not can_fork():
        yield
        return
    ours, theirs = socket.socketpair()
    with ours:
        with theirs:
            forked(_raise_workers, life, theirs, [ours, *not_for_it])
        _line = ours
        try:
            yield
        finally:
            _line = None


def worker_for(pipe: Any) -> Callable[[], None] | None:
    """Starts one, and gives what ends it; None if there is no nursery, or no longer."""
    if _line is None or sys.platform == "win32":
        return None
    leash, collar = socket.socketpair()
    with collar, suppress(OSError):
        socket.send_fds(_line, [b"w"], [pipe.fileno(), collar.fileno()])
        return leash.close
    leash.close()
    return None


def _raise_workers(life: Life, line: socket.socket, others: list[socket.socket]) -> None:
    """A worker is ended when its leash is dropped, as it is if the asker dies."""
    for each in others:
        each.close()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    workers: dict[Any, BaseProcess] = {}
    while True:
        ready = wait([line, *workers, *(x.sentinel for x in multiprocessing.active_children())])
        for collar in workers.keys() & ready:
            workers.pop(collar).terminate()
            os.close(collar)
        if line in ready:
            if not (ends := _ends_from(line)):
                break
            pipe, collar = ends
            workers[collar] = forked(_live, life, pipe, line)
            os.close(pipe)
    for worker in workers.values():
        worker.terminate()


def _ends_from(line: socket.socket) -> list[int]:
    """None once the asker has gone."""
    if sys.platform == "win32":
        return []
    return socket.recv_fds(line, 1, 2)[1]


def _live(life: Life, pipe: int, line: socket.socket) -> None:
    line.close()
    life(Connection(pipe))
