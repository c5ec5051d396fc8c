"""Cycles with a random fault at a random moment, on a bench in this process."""

import asyncio
import logging
import random
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from simulators import FRAME_FAULTS, INDICATOR_FAULTS, THERMOMETER_FAULTS, Fault, Moment, Simulator
from station.bench import State
from station.model import ConflictError, StationError, UnavailableError
from station.store import Filter
from tests.campaign import computer
from tests.campaign.tally import Tally, random_size
from tests.support import examples
from tests.support.blank import store_in
from tests.support.processes import PATIENCE_S
from tests.support.wirings import WIRINGS, wired_to
from tests.support.workshop import until, workshop_on

SPEEDUP, POLL_MS = 25, 2
STROKE_S = 1.1 / SPEEDUP
RULES = {"settle_ms": 8, "check_after_parts": 25}
LONGEST_DAY = 5  # times the cycles asked for
WIRE_FAULTS = (*sorted(INDICATOR_FAULTS), *sorted(FRAME_FAULTS))
# A gauge that recovers from these within one stroke can be caught only by the ram's position.
SLY = (Fault.FROZEN, Fault.REVERSED)


class Times(NamedTuple):
    reply_ms: int
    watchdog_ms: int
    rules: dict


HASTY = Times(60, 400, {"settle_timeout_ms": 250, "stroke_timeout_ms": 1500})
PATIENT = Times(5000, 10_000, {"settle_timeout_ms": 5000, "stroke_timeout_ms": 20_000})


class Trial(NamedTuple):
    size: float
    fault: object
    on_mandrel: bool = False
    moment: Moment | None = None  # Drawn, if not given.


def run(seed, cycles, until_seen=()):
    """The seed also picks the devices, and whether the ram's agreement is stated or learnt.

    A slow PC adds timeouts of its own, which spoil cycles. So the day goes on past `cycles`,
    within reason, until it has had each of the outcomes in `until_seen`.
    """

    def trials(day):
        for number in range(LONGEST_DAY * cycles):
            if number >= cycles and day.outcomes() >= set(until_seen):
                return
            yield day.draw()

    return quietly(_run(seed, trials, HASTY))


def play(*trials):
    """These very cycles, on a bench so patient that only their faults decide how they end."""
    return quietly(_run(0, lambda _: trials, PATIENT))


def quietly(day):
    logging.disable(logging.ERROR)
    try:
        return asyncio.run(day)
    finally:
        logging.disable(logging.NOTSET)


async def _run(seed, trials, times):
    wiring, stated = WIRINGS[seed % len(WIRINGS)], seed // len(WIRINGS) % 2
    rules = RULES | times.rules | ({"ram_agreement_mm": "0.001"} if stated else {})
    with (
        tempfile.TemporaryDirectory() as folder,
        store_in("sqlite:///station.db", "bench-1", Path(folder)) as store,
        Simulator(seed=seed, speedup=SPEEDUP, wiring=wiring) as simulator,
    ):
        reply = {"timeout_ms": times.reply_ms}
        frame = reply | {"watchdog_ms": times.watchdog_ms, "poll_ms": POLL_MS}
        wired = wired_to(simulator, frame, reply)
        async with workshop_on(simulator, store, wired, **rules) as shop:
            day = BadDay(shop, seed, stated)
            await day.work(trials(day))
        day.review()
    return day.tally


class BadDay:
    stroke_s = STROKE_S

    def __init__(self, shop, seed, stated):
        self.shop, self.bench, self.simulator = shop, shop.bench, shop.simulator
        self.chance, self.stated, self.tally = random.Random(seed), stated, Tally()
        thermometer = sorted(THERMOMETER_FAULTS) if self.bench.view().thermometer else []
        self.menu = [*WIRE_FAULTS, *thermometer, *computer.FAULTS, "stop", None, None]
        self.parts, self.shown, self.detail = {}, [], "the start"
        self.seed, self.strokes = seed, 0

    async def work(self, trials):
        await self.shop.begin()
        for number, trial in enumerate(trials):
            if not await self.cycle(f"{self.seed}-{number}", trial):
                break
        await self.recover("the end")

    def draw(self):
        chance = self.chance
        return Trial(random_size(chance), chance.choice(self.menu), chance.random() < 0.05)

    def outcomes(self):
        return {record.verdict.outcome for record in self.shown if record.cycle.serial}

    @property
    def has_cross_check(self):
        return self.stated or any(record.cycle.witness for record in self.shown)

    async def cycle(self, serial, trial):
        if not await self.recover(self.detail):
            return False
        size, fault, on_mandrel, moment = trial
        self.simulator.put(examples.MANDREL if on_mandrel else examples.bush(size))
        with ExitStack() as troubles:
            moment, later = self._arrange(fault, moment, troubles)
            self.detail = f"{serial} {getattr(fault, '__name__', fault)} at {moment}"
            self.parts[serial] = size, self.detail
            await asyncio.gather(self._start(None if on_mandrel else serial), later)
            await self.see_it_let_go(fault)
            if not isinstance(fault, Fault) or self.simulator.truth().fired:
                self.tally.faults[str(getattr(fault, "__name__", fault)), str(moment)] += 1
        self.simulator.heal()
        return True

    def _arrange(self, fault, moment, troubles):
        chance = self.chance
        if not isinstance(fault, Fault):
            return "a random time", self._after(
                chance.uniform(0, 1.3 * self.stroke_s), fault, troubles
            )
        may_be_brief = self.has_cross_check and moment is None
        moment = moment or chance.choice(list(Moment))
        extent = {"replies": chance.choice([None, None, 1, 2, 5])}
        if fault in SLY:
            extent = {"seconds": chance.uniform(0, STROKE_S)} if may_be_brief else {}
        self.simulator.late_s = chance.uniform(0.01, 0.2)
        self.simulator.inject(fault, moment, **extent)
        return moment, asyncio.sleep(0)

    async def _after(self, delay, fault, troubles):
        await asyncio.sleep(delay if self.chance.random() > 0.1 else 0)
        if fault == "stop":
            with suppress(UnavailableError):
                await self.bench.stop("olga")
        elif fault:
            troubles.enter_context(fault(self.shop.store))

    async def _start(self, serial):
        self._count_strokes(allowed=0)
        try:
            request = self.bench.measure("olga", serial) if serial else self.bench.zero("olga")
            self.shown.append(await request)
            self.tally.counts["cycles"] += 1
        except ConflictError:
            self.tally.counts["refused starts"] += 1
            return self._count_strokes(allowed=0)
        except UnavailableError:
            self.tally.counts["cycles"] += 1
            self.tally.require(
                not self.bench.view().last, "shown verdicts missing from the store", self.detail
            )
        return self._count_strokes(allowed=2 if serial else 3)

    def _count_strokes(self, allowed):
        before, self.strokes = self.strokes, self.simulator.truth().strokes
        self.tally.require(
            self.strokes - before <= allowed, "strokes that nobody asked for", self.detail
        )

    async def see_it_let_go(self, fault):
        """While the fault still lasts."""
        with suppress(TimeoutError):
            await asyncio.wait_for(until(lambda: self.simulator.truth().open), 5)
        self.tally.require(self.simulator.truth().open, "frames left loaded", self.detail)

    async def recover(self, detail):
        """Does only what the page tells the operator to."""
        with suppress(TimeoutError):
            async with asyncio.timeout(PATIENCE_S):
                while (view := self.bench.view()).state is not State.READY:
                    with suppress(StationError):
                        await self._obey(view)
        recovered = self.bench.view().state is State.READY
        self.tally.require(
            recovered, "benches that did not recover", f"{detail}: {self.shop.blockers}"
        )
        return recovered

    async def _obey(self, view):
        if view.state is State.NEEDS_ZERO:
            self.simulator.put(examples.MANDREL)
            self._count_strokes(allowed=0)
            self.shown.append(await self.bench.zero("olga"))
            self._count_strokes(allowed=3)
            return
        await self.bench.changed.wait(0.02)
        if view.can_reset:
            await self.bench.reset()

    def review(self):
        store, tally = self.shop.store, self.tally
        stored = {record.id: record for record in store.records.stream(Filter(kind=None))}
        for record in self.shown:
            kept = record.id in stored and stored[record.id].verdict == record.verdict
            tally.require(kept, "shown verdicts missing from the store", record.id)
        for record in stored.values():
            if record.cycle.serial:
                tally.judge(record, *self.parts[record.cycle.serial])
        tally.audit(store)
