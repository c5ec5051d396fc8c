"""A standing that several threads want at once."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event, Lock

from station.store._lots import _evaluations as _standings
from tests.support.evidence import Recorder
from tests.support.processes import PATIENCE_S


def test_whoever_waits_for_a_lot_takes_the_standing_that_was_worked_out(store, monkeypatch):
    recorder = Recorder(store)
    recorder.zero(), recorder.part()
    [stale] = store.lots.page(1)
    begun, waits, worked_out = Event(), Event(), []

    class Watched:
        def __init__(self):
            self._lock = Lock()
            self.locked = self._lock.locked

        def __enter__(self):
            if self.locked():
                waits.set()
            self._lock.acquire()

        def __exit__(self, *_):
            self._lock.release()

    def slowly(history, usual=_standings.evaluate_lot):
        worked_out.append(history.name)
        begun.set()
        assert waits.wait(PATIENCE_S)
        return usual(history)

    monkeypatch.setattr(_standings, "Lock", Watched)
    monkeypatch.setattr(_standings, "standing_of", slowly)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(store.evaluations.fresh, stale)
        assert begun.wait(PATIENCE_S)
        both = store.evaluations.fresh(stale), first.result()
    assert worked_out == [stale.name]
    assert [(lot.summary.tally.parts, bool(lot.stale)) for lot in both] == [(1, False)] * 2
