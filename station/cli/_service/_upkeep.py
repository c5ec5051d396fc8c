"""A thread that keeps the lot evaluations up to date, and does what follows from them."""

import itertools
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from threading import Event, Thread
from time import monotonic

from station.model import UnavailableError
from station.store import Store

_log = logging.getLogger(__name__)
_LOOK_S, _CATCH_UP_S, _PATIENCE_S = 1.0, 0.2, 5
# A lot that only gains passes is looked at less often.
_LOOKS_PER_ROUND = 30
# It rests this many times as long as it works, since it shares the interpreter with the pages.
_REST = 4


@contextmanager
def keeping_up(store: Store, duties: Sequence[Callable[[], None]]) -> Iterator[None]:
    stopping = Event()
    thread = Thread(target=_follow, args=(store, duties, stopping), name="upkeep", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(_PATIENCE_S)


def _follow(store: Store, duties: Sequence[Callable[[], None]], stopping: Event) -> None:
    took, logged = 0.0, set[str]()
    for look in itertools.count(1):
        if stopping.wait(max(_LOOK_S, took * _REST)):
            return
        began = monotonic()
        wholly = look % _LOOKS_PER_ROUND == 0
        catch_up = partial(store.evaluations.catch_up, wholly=wholly, patience_s=_CATCH_UP_S)
        _do(catch_up, logged)
        for duty in duties:
            _do(duty, logged)
        took = monotonic() - began


def _do(duty: Callable[[], object], logged: set[str]) -> None:
    """Run a duty. If it fails, the others still run, and each error is logged only once."""
    try:
        duty()
    except UnavailableError:
        pass
    except Exception as error:
        if repr(error) not in logged:
            logged.add(repr(error))
            _log.exception("The upkeep of the lots had an error")
