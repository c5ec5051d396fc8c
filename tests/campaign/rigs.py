"""Manual and valve frames: their accuracy under an unsteady hand, and their own faults."""

import asyncio
import itertools
import math
import random
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from simulators import (
    CELL_FAULTS,
    INDICATOR_FAULTS,
    MODULE_FAULTS,
    VALVE_FAULTS,
    Fault,
    Grip,
    Moment,
    Simulator,
    Wiring,
)
from station.bench import State
from station.model import Rules
from tests.campaign import computer
from tests.campaign.faults import BadDay, quietly
from tests.campaign.tally import Tally, random_size
from tests.support import examples
from tests.support.blank import store_in
from tests.support.rigs import LOAD_N, Person, brisk_workshop
from tests.support.wirings import as_shipped
from tests.support.workshop import workshop_on

TRANSMITTERS = ("laumas-tlb", "owen-mv110-1td", "seneca-z-sg")
MODULES = ("icpdas-tm-r5", "wirenboard-mr6")
ON_THE_WIRE = (
    Fault.LOST_REQUEST,
    Fault.LOST_REPLY,
    Fault.LATE_REPLY,
    Fault.SHORT_REPLY,
    Fault.EXCEPTION_REPLY,
    Fault.CUT_CONNECTION,
)
OF_A_CYLINDER = (
    *MODULE_FAULTS,
    *VALVE_FAULTS * 3,
    Fault.LOST_ACKNOWLEDGEMENT,
    Fault.GUARD,
    Fault.EMERGENCY_STOP,
)
# Nothing that the station can switch takes these off.
HOLDS_THE_LOAD = (Fault.STUCK_VALVE, Fault.WELDED_RELAY)
WARNINGS = ("frame_loaded", "load_cell_fault", "valve_module_fault")
RULES = {
    "settle_ms": 8,
    "settle_timeout_ms": 400,
    "stroke_timeout_ms": 800,
    "check_after_parts": 25,
}
QUICK = {"timeout_ms": 100}
TRIES, TO_LET_GO_S = 8, 6


def wiring_for(rig, seed):
    """The seed picks the devices. One bench in five has them all on one serial line."""
    shared = {"rtu": True, "protocol": "modbus"} if seed % 5 == 4 else {}
    module = MODULES[seed // len(TRANSMITTERS) % len(MODULES)] if rig == "valve" else None
    return Wiring(
        rig=rig, transmitter=TRANSMITTERS[seed % len(TRANSMITTERS)], module=module, **shared
    )


def unsteady_grip(chance):
    """It always overshoots, one time in twelve past the peak load; one time in ten it lets go."""
    return Grip(
        speed_mm_s=chance.uniform(6, 11),
        rise_s=chance.uniform(0.25, 0.7),
        overshoot=chance.uniform(0.01, 0.108),
        tremor=chance.uniform(0.002, 0.014),
        holds_s=chance.uniform(0, 0.9) if chance.random() < 0.1 else math.inf,
    )


@contextmanager
def _bench(rig, seed, speedup):
    with (
        tempfile.TemporaryDirectory() as folder,
        store_in("sqlite:///station.db", "bench-1", Path(folder)) as store,
        Simulator(seed=seed, speedup=speedup, wiring=wiring_for(rig, seed)) as simulator,
    ):
        yield simulator, store


def accuracy(rig, seed, bushes, speedup=1):
    """On default settings. A bush with no verdict goes in again."""
    return quietly(_accuracy(rig, seed, bushes, speedup))


async def _accuracy(rig, seed, bushes, speedup):
    chance, tally = random.Random(f"{rig} {seed}"), Tally()
    with _bench(rig, seed, speedup) as (simulator, store):
        simulator.adjust(opening_mm=2)
        async with workshop_on(simulator, store, as_shipped(simulator), **dict(Rules())) as shop:
            Person(shop.bench, simulator).grip = lambda: unsteady_grip(chance)
            day = BadDay(shop, seed, stated=False)
            await shop.begin()
            for _ in range(bushes):
                await _until_judged(day, rig, random_size(chance), tally)
        tally.audit(store)
    return tally + day.tally


async def _until_judged(day, rig, size, tally):
    for _ in range(TRIES):
        if rig == "valve":  # A regulator does not repeat itself exactly.
            day.simulator.regulate(
                LOAD_N * day.chance.uniform(0.995, 1.005), day.chance.uniform(8, 11)
            )
        if not await day.recover(rig):
            return
        record = await day.shop.measure(size)
        day.strokes, verdict = day.simulator.truth().strokes, record.verdict
        if not verdict.outcome.judged:
            tally.counts[f"{rig}: no verdict, {verdict.reasons[0].code}"] += 1
            continue
        (alone := Tally()).judge(record, size, f"{rig} {day.seed}")
        error_um = 1000 * abs(float(examples.values(record)["outside_diameter"]) - size)
        tally.wrongs += alone.wrongs
        tally.counts[f"{rig}: bushes"] += 1
        tally.counts[f"{rig}: D_o off by up to {math.ceil(2 * error_um) / 2} µm"] += 1
        tally.counts[f"{rig}: speed not measured"] += "speed_not_measured" in record.flags
        return
    tally.require(False, "benches that did not recover", f"{rig} {day.seed}: {verdict.reasons}")


def faults(rig, seed, cycles, *chosen):
    """With `chosen` trials, those come first."""
    return quietly(_faults(rig, seed, cycles, chosen))


async def _faults(rig, seed, cycles, chosen):
    with _bench(rig, seed, speedup=5) as (simulator, store):
        times = {"frame": {"watchdog_ms": 600}, "load_cell": QUICK, "io": QUICK}
        async with brisk_workshop(simulator, store, times, **RULES) as shop:
            day = RigDay(shop, seed, rig)
            await day.work(itertools.chain(chosen, (day.draw() for _ in range(cycles))))
        day.review()
        unguarded = simulator.truth().unguarded
    day.tally.require(
        unguarded <= day.unavoidable, "valves switched on with no watchdog", f"{rig} {seed}"
    )
    counts = {f"{rig}, with faults: {name}": count for name, count in day.tally.counts.items()}
    return Tally(Counter(counts), day.tally.faults, day.tally.wrongs)


class RigDay(BadDay):
    stroke_s = 0.3

    def __init__(self, shop, seed, rig):
        super().__init__(shop, seed, stated=False)
        self.rig, self.person = rig, shop.person
        # A module that forgets its settings in the very order to switch on is seen only afterwards.
        self.unavoidable = 0
        self.menu = [
            *INDICATOR_FAULTS,
            *ON_THE_WIRE,
            *CELL_FAULTS * 3,
            *computer.FAULTS,
            "stop",
            None,
            None,
        ]
        self.menu += OF_A_CYLINDER if rig == "valve" else [Fault.LEAKING_CYLINDER] * 3
        self.person.grip = lambda: unsteady_grip(self.chance)

    def _arrange(self, fault, moment, troubles):
        moment, later = super()._arrange(fault, moment, troubles)
        self.unavoidable += (fault, moment) == (Fault.MODULE_RESET, Moment.LOAD_COMMAND)
        return moment, later

    async def see_it_let_go(self, fault):
        """While the fault still lasts. A hand holds on until the page says otherwise."""
        may_stay = self.rig == "manual" or fault in HOLDS_THE_LOAD
        deadline = time.monotonic() + TO_LET_GO_S
        while not (truth := self.simulator.truth()).open and time.monotonic() < deadline:
            if may_stay and self._is_told():
                self.tally.counts["loads that stayed on, and were told"] += truth.loaded
                break
            await asyncio.sleep(0.002)
        else:
            wrong = "loads left on with the page silent" if may_stay else "frames left loaded"
            self.tally.require(
                truth.open, wrong, f"{self.detail}: {truth.force_n:.0f} N, {self.shop.blockers}"
            )
        if self.rig == "manual":
            self.simulator.let_go()

    def _is_told(self):
        view = self.bench.view()
        if view.state is State.BLOCKED and view.blockers[0].code in WARNINGS:
            return True
        return any(
            "let go" in str(each) for each in (view.last.verdict.reasons if view.last else ())
        )
