"""Keeps the garbage collector off our modules, which are large and never garbage."""

import atexit
import gc

_USUAL = gc.get_threshold()
_SELDOM = 200_000


def collect_seldom() -> None:
    """A command would spend a third of its time in collections, as it imports and as it ends."""
    gc.set_threshold(_SELDOM)
    atexit.register(gc.freeze)


def collect_as_usual() -> None:
    """For a command that keeps running, once it has its imports: its pauses must be short."""
    gc.freeze()
    gc.set_threshold(*_USUAL)
