"""Lots on default settings and at true speed: healthy ones, and ones with an undetected fault."""

import asyncio
import itertools
import logging
import random
import tempfile
from contextlib import AsyncExitStack, ExitStack, suppress
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from simulators import Block, Drift, Shell, Simulator, Wiring
from station.bench import Bench, State
from station.methods import parse_document
from station.model import InputError, Rules, StationError
from station.store import Filter
from tests.campaign import undetected_faults
from tests.campaign.tally import MARGIN_MM, Tally, outside_mm
from tests.people import frames
from tests.support import examples
from tests.support.blank import store_in
from tests.support.processes import PATIENCE_S
from tests.support.shipped import CONTENT
from tests.support.wirings import WIRINGS, as_shipped

TOOLS = (examples.TOOLING_ID, "spare")
MINUTES_A_PART, MINUTES_TO_A_CHECK, TRIES = 2, 60, 6


class Days(NamedTuple):
    """With no `faults` the bench is healthy. A `bare` one has no wires, and takes no time."""

    seed: int
    lots: int
    faults: tuple = ()
    bare: bool = False
    speedup: float = 1
    # Half bearings near their master's height, which is no stiffer than they are.
    shells: bool = False


def run(days):
    logging.disable(logging.ERROR)
    try:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            store = stack.enter_context(store_in("sqlite:///station.db", "bench-1", folder))
            return asyncio.run(
                (ShellShop if days.shells else Shop)(days, store, *_bench(stack, days)).work()
            )
    finally:
        logging.disable(logging.NOTSET)


def _bench(stack, days):
    if days.bare:
        return stack.enter_context(frames.bare(days.seed))
    dial = undetected_faults.slipped_point in days.faults
    wiring = Wiring(protocol="keyboard") if dial else WIRINGS[days.seed % len(WIRINGS)]
    simulator = stack.enter_context(Simulator(seed=days.seed, speedup=days.speedup, wiring=wiring))
    return simulator, as_shipped(simulator)


class Shop:
    """The operator does what the page says, and no more."""

    recipe, block, master = examples.RECIPE_ID, examples.BLOCK, examples.MANDREL
    piece, outside_mm = staticmethod(examples.bush), staticmethod(outside_mm)
    # Where stiffness does not vouch for the master, every new seat needs the operator's word.
    says_every_remount = False

    def __init__(self, days, store, simulator, wiring):
        self.days, self.store, self.simulator, self._wiring = days, store, simulator, wiring
        self.chance, self.tally = random.Random(f"days {days.seed}"), Tally()
        self.weather, self._running = Drift(self.chance), AsyncExitStack()
        self.tool, self.off_mm, self.slips = TOOLS[0], 0.0, False
        self.sizes, self._checked_at = {}, 0

    def documents(self):
        return [examples.recipe(), *(examples.tooling(id=each) for each in TOOLS)]

    def good_size(self):
        return min(34.083, max(34.047, self.chance.gauss(34.065, 0.006)))

    async def work(self):
        self.store.documents.add(self.documents(), "qa")
        self.simulator.mount(self.block)
        lots, faults = {}, itertools.cycle(self.days.faults or [None])
        async with self._running:
            await self.restart()
            for number in range(self.days.lots):
                fault = next(faults)
                lots[name := f"{self.days.seed}-{number}"] = fault
                await self._choose(name)
                await (fault(self) if fault else self._ordinary_lot())
        for name, fault in lots.items():
            self._judge(name, fault)
        self.tally.audit(self.store)
        return self.tally

    async def restart(self):
        await self._running.aclose()
        self.bench = await self._running.enter_async_context(
            Bench(self.store, self._wiring, Rules())
        )

    async def _choose(self, name):
        """Between two lots comes a night, a changeover or a remounted block as often as not."""
        weather, event, said = self.weather, self.chance.random(), False
        if event < 0.2:
            await self._night()
        elif event < 0.35:
            self.tool = TOOLS[self.tool == TOOLS[0]]
            weather.remount(indicator_on_the_frame=True)
        elif event < 0.5:
            # Where both gauges move alike, only the operator's word tells it from dirt.
            weather.remount(indicator_on_the_frame=(said := event < 0.4))
            if event > 0.45:
                weather.set_indicator_anew()
            said |= self.says_every_remount
        await self.bench.choose_job(self.recipe, self.tool, name, "olga", remounted=said)

    async def _ordinary_lot(self):
        for _ in range(self.chance.choice([4, 6, 8, 12, 40 if self.days.bare else 8])):
            if (event := self.chance.random()) < 0.02:
                await self.restart()
            elif event < 0.03:
                await self.zero()
                await self._night()
            await self.good(1)
        await self.end()

    async def _night(self):
        self.weather.night()
        await self.restart()

    async def good(self, count):
        for _ in range(count):
            await self.part(self.good_size())

    async def part(self, size, tries=TRIES):
        """A bush with no verdict goes in again."""
        serial = f"S{len(self.sizes)}"
        self.sizes[serial] = size
        for _ in range(tries):
            await self.make_ready()
            self.weather.minutes_on += MINUTES_A_PART
            record = await self._cycle(
                self.piece(size),
                lambda: self.bench.measure("olga", serial, ask_if_like_master=self.days.shells),
            )
            if record and record.verdict.outcome.judged:
                return
            if record and "ram_disagrees" in examples.codes(record.verdict.reasons):
                await self.zero()

    async def zero(self):
        await self._until(State.READY, State.NEEDS_ZERO)
        self._checked_at = self.weather.minutes_on
        record = await self._cycle(self.master, lambda: self.bench.zero("olga"))
        self.tally.counts[self._named("zeros that asked for a look")] += bool(
            record and record.verdict.notes
        )
        return record

    async def end(self):
        await self._until(State.READY, State.NEEDS_ZERO)
        await self.bench.end_job("olga")
        for _ in range(TRIES):
            if self.bench.view().job:
                await self.zero()
        if self.bench.view().job:
            await self.bench.end_job("olga", unchecked=True)

    async def make_ready(self):
        due = self.weather.minutes_on - self._checked_at >= MINUTES_TO_A_CHECK
        for _ in range(TRIES):
            if await self._until(State.READY, State.NEEDS_ZERO) is State.READY and not due:
                return
            await self.zero()
            due = False

    async def _until(self, *states):
        async with asyncio.timeout(PATIENCE_S):
            while (view := self.bench.view()).state not in states:
                if view.state is State.NEEDS_TEMPERATURES and not view.thermometer:
                    self.bench.take_temperatures(Decimal(20), Decimal(20))
                elif view.can_reset:
                    with suppress(StationError):
                        await self.bench.reset()
                else:
                    await self.bench.changed.wait(0.02)
        return view.state

    async def _cycle(self, piece, request):
        quirks = self.weather.quirks
        self.simulator.adjust(**quirks | {"drift_mm": quirks["drift_mm"] + self.off_mm})
        self.simulator.put(piece)
        cycle = asyncio.create_task(request())
        while not (cycle.done() or self.days.bare):
            await self._read_the_dial()
            await self.bench.changed.wait(0.05)
        with suppress(StationError):
            return await cycle

    async def _read_the_dial(self):
        """A slip is typed once. Asked again, the operator looks again."""
        if not ((doing := self.bench.view().activity) and doing.question):
            return
        await asyncio.sleep(0.3 / self.days.speedup)
        shown, zero = self.simulator.display_mm(), doing.cycle.zero
        if self.slips and doing.cycle.serial:
            self.slips, origin = False, float(zero.readings["main"])
            shown = round(origin + (shown - origin) / 10, 3)
        with suppress(InputError):
            self.bench.answer(doing.question.id, shown)

    def _named(self, what):
        kind = "with an undetected fault" if self.days.faults else "healthy"
        bench = "shells" if self.days.shells else "bare" if self.days.bare else "over the wires"
        return f"{kind}, {bench}: {what}"

    def _judge(self, name, fault):
        """A lot with no open finding could be released, and so could any part that none names."""
        tally, evaluation = (
            self.tally,
            self.store.evaluations.of(self.store.lots.get(name)).evaluation,
        )
        named = {part.last.id for each in evaluation.open_findings for part in each.waiting}
        causes = sorted({each.rule.cause for each in evaluation.open_findings})
        tally.counts[self._named("lots")] += 1
        tally.counts[self._named("lots with a finding")] += bool(causes)
        for record in self.store.records.stream(Filter(kind=None, lot=name)):
            verdict = record.verdict
            detail = f"{name} {fault and fault.__name__} {record.cycle.serial}"
            tally.counts[self._named("cycles")] += 1
            tally.counts[self._named("cycles with no verdict")] += not verdict.outcome.judged
            if not (fault or verdict.outcome.judged):
                tally.remarks.append(f"{detail}: {' '.join(map(str, verdict.reasons))}")
            if record.cycle.serial and verdict.outcome == "pass":
                bad = self.outside_mm(self.sizes[record.cycle.serial]) > MARGIN_MM
                tally.counts[self._named("bad parts passed, and held by a finding")] += (
                    bad and record.id in named
                )
                tally.require(not bad or record.id in named, "wrong passes", detail)
        if causes and not fault:
            tally.remarks.append(f"{name}: {causes}")
        if fault:
            tally.faults[fault.__name__, "on default settings"] += 1


class ShellShop(Shop):
    """The shipped example of crush method A, whose limits are 0.040 and 0.075."""

    recipe, block, says_every_remount = "shell-64-crush-a", Block(64.019), True

    @staticmethod
    def piece(crush_mm):
        return Shell(crush_mm, 6000, 64.019, 60.9)

    @staticmethod
    def outside_mm(crush_mm):
        return max(0.040 - crush_mm, crush_mm - 0.075)

    master = piece(0.052)

    def documents(self):
        tools = (CONTENT["block-64"] | {"id": each} for each in TOOLS)
        return [parse_document(each) for each in (CONTENT[self.recipe], *tools)]

    def good_size(self):
        return min(0.068, max(0.042, self.chance.gauss(0.055, 0.003 * (1 + self.days.seed % 2))))
