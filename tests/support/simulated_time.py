"""A clock that stands still while any thread works, and jumps ahead when all of them wait.

Sockets, threads and the database stay real. A timeout of seconds then takes no time, and a busy
machine cannot make a reply late. The clock knows event loops, thread pools and pyserial's reads.
It does not know other processes or plain threads, so a test with those needs `real_time`.
"""

import itertools
import math
import os
import select
import selectors
import sys
import threading
import time
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from serial.serialutil import Timeout

# What a reading of the clock takes, so that no two moments are equal.
READING_S = 1e-6
# What a turn of an event loop takes. A request and its reply then take about 1 ms, as on a LAN.
TURN_S = 200e-6
# How often a thread that waits for an event looks at it.
EVENT_POLL_S = 0.01
OUR_PACKAGES = ("station.", "drivers.", "simulators.", "tests.")

_monotonic, _select_events = time.monotonic, selectors.DefaultSelector.select
_submit, _wait_for_event = ThreadPoolExecutor.submit, threading.Event.wait
_this_thread = threading.local()


class Sleeper(NamedTuple):
    due: float
    files: list
    alarm: int


class Clock:
    def __init__(self):
        self._base, self._readings = time.monotonic(), itertools.count()
        self._lock = threading.Lock()
        self._loop_threads = {threading.current_thread()}
        self._jobs, self._sleepers = Counter(), []
        self._stopped = False

    def now(self):
        # A module that is first imported during a test keeps this function afterwards.
        if self._stopped:
            return _monotonic()
        return self._base + next(self._readings) * READING_S

    def stop(self):
        """Wakes the threads that a failed test has left behind."""
        with self._lock:
            self._advance(math.inf)
            self._stopped = True

    def wait(self, files, timeout):
        """Returns when one of the files can be read, or the simulated timeout is over."""
        due = math.inf if timeout is None else self.now() + timeout
        sleeper = Sleeper(due, files, os.eventfd(0))
        try:
            with self._lock:
                self._sleepers.append(sleeper)
                self._jump_if_all_wait()
            select.select([*files, sleeper.alarm], [], [], timeout if self._stopped else None)
        finally:
            with self._lock, suppress(ValueError):
                self._sleepers.remove(sleeper)
            os.close(sleeper.alarm)

    def turn_of_a_loop(self):
        with self._lock:
            self._loop_threads.add(threading.current_thread())
            self._advance(TURN_S)

    def count_job(self, pool, change):
        with self._lock:
            self._jobs[pool] += change
            if not self._jobs[pool]:
                del self._jobs[pool]
            self._jump_if_all_wait()

    def _jump_if_all_wait(self):
        workers = sum(min(jobs, pool._max_workers) for pool, jobs in self._jobs.items())
        loops = sum(thread.is_alive() for thread in self._loop_threads)
        if len(self._sleepers) < workers + loops:
            return
        files = [file for sleeper in self._sleepers for file in sleeper.files]
        due = min(sleeper.due for sleeper in self._sleepers)
        if due < math.inf and not select.select(files, [], [], 0)[0]:
            self._advance(max(0, due - self.now()))

    def _advance(self, seconds):
        self._base += seconds
        now = self.now()
        for sleeper in [each for each in self._sleepers if each.due <= now]:
            self._sleepers.remove(sleeper)
            os.eventfd_write(sleeper.alarm, 1)


def _replace_waits(patch, clock):
    def select_events(selector, timeout=None):
        clock.turn_of_a_loop()
        if (ready := _select_events(selector, 0)) or timeout == 0:
            return ready
        clock.wait([selector], timeout)
        return _select_events(selector, 0)

    def select_files(readers, writers, errors, timeout=None):
        if timeout != 0 and not writers:
            clock.wait(readers, timeout)
            timeout = 0
        return select.select(readers, writers, errors, timeout)

    def wait_for_event(event, timeout=None):
        if timeout is None or not hasattr(_this_thread, "is_in_a_pool"):
            return _wait_for_event(event, timeout)
        due = clock.now() + timeout
        while not event.is_set() and (left := due - clock.now()) > 0:
            clock.wait([], min(left, EVENT_POLL_S))
        return event.is_set()

    patch.setattr(selectors.DefaultSelector, "select", select_events)
    for module in ("serial.serialposix", "serial.urlhandler.protocol_socket"):
        patch.setattr(f"{module}.select", SimpleNamespace(select=select_files, error=OSError))
    patch.setattr(threading.Event, "wait", wait_for_event)


def _count_jobs(patch, clock):
    def submit(pool, work, /, *arguments, **options):
        """A job counts until its result has been handed over, so it gets a future of our own."""
        future = Future()

        def job():
            _this_thread.is_in_a_pool = True
            try:
                if future.set_running_or_notify_cancel():
                    future.set_result(work(*arguments, **options))
            except BaseException as error:
                future.set_exception(error)
            finally:
                clock.count_job(pool, -1)

        clock.count_job(pool, +1)
        _submit(pool, job)
        return future

    patch.setattr(ThreadPoolExecutor, "submit", submit)


@cache
def _imported_clocks():
    """Where our modules have done `from time import ...`."""
    return [
        (module, name)
        for title, module in list(sys.modules.items())
        for name in ("monotonic", "perf_counter")
        if title.startswith(OUR_PACKAGES) and vars(module).get(name) is getattr(time, name)
    ]


@pytest.fixture
def real_time():
    """A test that asks for this keeps the real clock."""


@pytest.fixture(autouse=True)
def simulated_time(request):
    # Only on Linux have bytes that were sent over loopback arrived when the call returns.
    if sys.platform != "linux" or "real_time" in request.fixturenames:
        yield
        return
    with simulated():
        yield


@contextmanager
def simulated():
    clock = Clock()
    with pytest.MonkeyPatch.context() as patch:
        for module, name in [*_imported_clocks(), (time, "monotonic"), (time, "perf_counter")]:
            patch.setattr(module, name, clock.now)
        patch.setattr(time, "clock_gettime", lambda _: clock.now())
        patch.setattr(Timeout, "TIME", clock.now)
        _replace_waits(patch, clock)
        _count_jobs(patch, clock)
        try:
            yield
        finally:
            clock.stop()
