"""The controller and the indicator on one clock, shared between threads."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from random import Random
from threading import Lock

from simulators._controller import Controller
from simulators._indicator import Indicator


class Bench:
    def __init__(self, seed: int, speedup: float, rated_load_n: float) -> None:
        # A generator each, so that polling one device leaves the other's noise as it was.
        self._controller = Controller(rated_load_n, speedup, Random(f"frame {seed}"))
        self._indicator = Indicator(Random(f"indicator {seed}"))
        self._lock = Lock()
        self._began_s = time.perf_counter()

    @contextmanager
    def now(self) -> Iterator[Controller]:
        """The only way in, so nobody sees or changes a bench that is behind the clock."""
        with self._lock:
            self._controller.advance(time.perf_counter() - self._began_s)
            yield self._controller

    def read_indicator_mm(self) -> float:
        with self.now() as controller:
            return self._indicator.read_mm(controller.ram.gap_mm, controller.ram.quirks)
