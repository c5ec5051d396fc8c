"""Benches with no controller, and the person who works them."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path

from simulators import Grip, Simulator, Wiring
from station.bench import Cue
from station.settings import Settings, Station
from tests.support.workshop import workshop_on

MANUAL, VALVE = Wiring(rig="manual"), Wiring(rig="valve")
LOAD_N = 9500
# The frame opens little and the load builds quickly, so a stroke takes a fifth of a second.
SPEEDUP, OPENING_MM = 5, 0.6
BRISK = {"frame": {"poll_ms": 4, "hold_ms": 40, "watchdog_ms": 3000}}
# Polls are most of what a stroke costs the processor. The full campaign polls as BRISK says.
FEW_POLLS = {"frame": {"poll_ms": 15}}
ZERO_STROKES = 2
# The simulator shares its processor with other tests.
PATIENT = {"timeout_ms": 2000}


def wiring_of(simulator, *changes):
    tables = simulator.settings()
    for change in changes:
        for name, keys in change.items():
            if name in tables:
                tables[name] |= keys
    return Station(Settings(station="bench-1", **tables), Path()).wiring()


class Person:
    """Does what the page says, a stroke at a time. `grip` may be changed between strokes."""

    def __init__(self, bench, simulator):
        self._bench, self._simulator, self._stroke = bench, simulator, None
        self.grip, self.share, self.lets_go, self.cues = lambda: Grip(), 1.0, True, []
        bench.changed.listeners.append(self._look)

    def _look(self):
        view = self._bench.view()
        activity, cue = view.activity, view.guidance and view.guidance.cue
        if cue and self.cues[-1:] != [cue]:
            self.cues.append(cue)
        if cue is Cue.LET_GO and self.lets_go:
            self._simulator.let_go()
        stroke = activity and (activity.cycle.id, activity.number, activity.confirming)
        if cue is Cue.MORE and self._stroke != stroke:
            self._stroke = stroke
            self._simulator.pull(self.share * float(view.guidance.target.force_n), self.grip())


@asynccontextmanager
async def workshop_with(wiring, store, *changes, seed=0, speedup=SPEEDUP, **rules):
    rules = {"zero_strokes": ZERO_STROKES} | rules
    with Simulator(seed=seed, speedup=speedup, wiring=wiring) as simulator:
        async with brisk_workshop(simulator, store, FEW_POLLS, *changes, **rules) as shop:
            yield shop


@asynccontextmanager
async def brisk_workshop(simulator, store, *changes, **rules):
    simulator.adjust(opening_mm=OPENING_MM)
    has_a_controller = simulator.wiring.rig == "controller"
    brisk = {"frame": {"poll_ms": 2, **PATIENT}} if has_a_controller else BRISK
    wired = wiring_of(simulator, brisk, {"load_cell": PATIENT, "io": PATIENT}, *changes)
    async with workshop_on(simulator, store, wired, **rules) as shop:
        shop.person = Person(shop.bench, simulator)
        yield shop


async def remains(condition, seconds=0.15):
    for _ in range(10):
        assert condition()
        await asyncio.sleep(seconds / 10)
