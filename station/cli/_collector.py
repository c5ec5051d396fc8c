"""Keeps the garbage collector off our modules, which are large and never garbage."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL = gc.get_threshold()
_SELDOM = 200_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Collect garbage rarely. A command would otherwise spend a quarter of its time on that."""
    gc.set_threshold(_SELDOM)
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL)


def collect_as_usual() -> None:
    """Undo that after the imports of a command that keeps running: its pauses must be short."""
    gc.freeze()
    gc.set_threshold(*_USUAL)
