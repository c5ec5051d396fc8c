"""Keeps Python's collector of cycles away from work that piles up objects, such as a large lot."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pausing = threading.Lock()


@contextmanager
def uncollected() -> Iterator[None]:
    """It would walk the growing pile again and again, and stop every thread each time.

    Only one caller at a time pauses it, so that overlapping callers cannot keep it off for good.
    """
    if not (gc.isenabled() and _pausing.acquire(blocking=False)):
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        _pausing.release()
