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
from station.learning import known_standard
from station.methods import parse_document
from station.model import DocumentKind, InputError, Retired, Rules, StationError
from station.quality import needs_a_reference, sign_standard
from station.store import Filter
from tests.campaign import rigs, undetected_faults
from tests.campaign.tally import MARGIN_MM, Tally
from tests.people import frames
from tests.rigs.engineer import commission_on
from tests.support import examples
from tests.support.blank import store_in
from tests.support.office import QA
from tests.support.rigs import Person
from tests.support.shipped import CONTENT
from tests.support.wirings import WIRINGS, as_shipped

TOOLS = (examples.TOOLING_ID, "spare")
MINUTES_A_PART, MINUTES_TO_A_CHECK, TRIES = 2, 60, 6
# For the check standard and its zeros, however often the bench asks.
MOST_PREPARATIONS = 40
# From this on, a bench is counted among the roughest too.
ROUGHEST = 0.9
PATIENCE_S = 120
_IN_MEMORY = Path("/dev/shm")
_WAITING = (State.READY, State.NEEDS_ZERO, State.NEEDS_VERIFICATION)


class Days(NamedTuple):
    """With no `faults` the bench is healthy. A `bare` one has no wires, and takes no time.

    Its check standard is `made` as the page asks, or `stated`; or the operator makes `none`.
    """

    seed: int
    lots: int
    faults: tuple = ()
    bare: bool = False
    rig: str = "controller"
    roughness: float = 0.0
    standard: str = "made"
    commissioned: bool = False
    speedup: float = 1
    # Half bearings near their master's height, which is no stiffer than they are.
    shells: bool = False


class StoppedError(Exception):
    """The bench will not go on with this lot."""


def run(days):
    logging.disable(logging.ERROR)
    try:
        with ExitStack() as stack:
            parent = _IN_MEMORY if _IN_MEMORY.is_dir() else None
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=parent)))
            store = stack.enter_context(store_in("sqlite:///station.db", "bench-1", folder))
            shop = (ShellShop if days.shells else Shop)(days, store, *_bench(stack, days))
            return asyncio.run(shop.work())
    finally:
        logging.disable(logging.NOTSET)


def _bench(stack, days):
    if days.bare:
        return stack.enter_context(frames.bare(days.seed, days.rig))
    if undetected_faults.slipped_point in days.faults:
        wiring = Wiring(protocol="keyboard")
    elif days.rig == "controller":
        wiring = WIRINGS[days.seed % len(WIRINGS)]
    else:
        wiring = rigs.wiring_for(days.rig, days.seed)
    simulator = stack.enter_context(Simulator(seed=days.seed, speedup=days.speedup, wiring=wiring))
    return simulator, as_shipped(simulator)


class Shop:
    """The operator does what the page says, and no more. A part goes by its true value."""

    recipe, block, master = examples.RECIPE_ID, examples.BLOCK, examples.MANDREL
    lower_mm, upper_mm, stated_mm = -0.065, 0.0, -0.047

    def __init__(self, days, store, simulator, wiring):
        self.days, self.store, self.simulator, self._wiring = days, store, simulator, wiring
        self.chance, self.tally = random.Random(f"days {days.seed}"), Tally()
        self.drift, self._running = Drift(self.chance, days.roughness), AsyncExitStack()
        self.allowed_mm = max(MARGIN_MM, self.drift.u_mm)
        self.tool, self.off_mm, self.slips = TOOLS[0], 0.0, False
        # What comes off when the page has the operator clean, for the fault to say.
        self.clean = lambda: None
        self.values, self._checked_at = {}, 0
        self._standards = dict.fromkeys(TOOLS, self.stated_mm) if days.standard == "stated" else {}

    @staticmethod
    def piece(value_mm):
        small, large = map(examples.delta_z, (34, 35))
        return examples.bush(34 + (value_mm - small) / (large - small))

    def documents(self):
        return [examples.usual_recipe(), *(examples.tooling(id=each) for each in TOOLS)]

    def good_value(self):
        return min(-0.004, max(-0.061, self.chance.gauss(-0.032, 0.009)))

    def hidden_by(self, error_mm):
        """A bad value that reading so much too high would pass, however narrowly."""
        beyond = self.chance.uniform(min(self.allowed_mm, abs(error_mm)), abs(error_mm))
        return self.lower_mm - beyond if error_mm > 0 else self.upper_mm + beyond

    async def work(self):
        stated = [
            examples.standard(id=f"C-{tool}", recipe=self.recipe, tooling=tool, value_mm=mm)
            for tool, mm in self._standards.items()
        ]
        self.store.documents.add([*self.documents(), *stated], "qa")
        self.simulator.mount(self.block)
        if self.days.commissioned and not self.days.bare:
            await self._commission()
        lots, faults = {}, itertools.cycle(self.days.faults or [None])
        async with self._running:
            await self.restart()
            for number in range(self.days.lots):
                fault = next(faults)
                lots[name := f"{self.days.seed}-{number}"] = fault
                await self._lot(name, fault)
                self._sign_standards()
                # QA may release the lot at once, before a later one says anything of it.
                self._judge_parts(name, fault)
        for name, fault in lots.items():
            self._count(name, fault)
        self.tally.audit(self.store)
        return self.tally

    async def restart(self):
        await self._running.aclose()
        bench = Bench(self.store, self._wiring, Rules())
        self.bench = await self._running.enter_async_context(bench)
        if self.days.rig == "manual" and not self.days.bare:
            Person(self.bench, self.simulator)

    async def night(self):
        self.drift.night()
        await self.restart()

    async def good(self, count):
        for _ in range(count):
            await self.part(self.good_value())

    async def part(self, value_mm, tries=TRIES):
        """A part with no verdict goes in again."""
        serial = f"S{len(self.values)}"
        self.values[serial] = value_mm
        for _ in range(tries):
            await self.make_ready()
            self.drift.minutes_on += MINUTES_A_PART
            record = await self._cycle(
                self.piece(value_mm),
                lambda: self.bench.measure("olga", serial, ask_if_like_master=self.days.shells),
            )
            if record and record.verdict.outcome.judged:
                await self._keep_if_asked(value_mm)
                if self.bench.view().state is State.NEEDS_VERIFICATION:
                    await self.make_ready()
                return
            if record and "ram_disagrees" in examples.codes(record.verdict.reasons):
                await self.zero()

    async def zero(self):
        await self._until_it_waits()
        self._checked_at = self.drift.minutes_on
        return await self._cycle(self.master, lambda: self.bench.zero("olga"))

    async def end(self):
        await self._until_it_waits()
        await self.bench.end_job("olga")
        for _ in range(TRIES):
            if self.bench.view().job:
                await self.zero()
        if self.bench.view().job:
            await self.bench.end_job("olga", unchecked=True)

    async def make_ready(self):
        if self.drift.minutes_on - self._checked_at >= MINUTES_TO_A_CHECK:
            await self.zero()
        without_a_verdict = 0
        for _ in range(MOST_PREPARATIONS):
            view = await self._until_it_waits()
            if view.state is State.READY:
                return
            if view.state is State.BLOCKED or without_a_verdict == TRIES:
                break
            if view.blockers[0].variant in ("standard_out", "establishing"):
                self.clean()
            record = await (self.zero() if view.state is State.NEEDS_ZERO else self._verify())
            without_a_verdict += not (record and record.verdict.outcome.judged)
        raise StoppedError

    async def _commission(self):
        self.simulator.adjust(**self.drift.quirks)
        report = await commission_on(self.simulator, self.store, self._wiring)
        self.tally.require(report.refresh_ms, "benches that did not recover", "commission")

    async def _lot(self, name, fault):
        await self._choose(name)
        try:
            await (fault(self) if fault else self._ordinary_lot())
        except StoppedError:
            self.tally.counts[self._named("lots that the bench would not go on with")] += 1
            self.tally.require(fault, "benches that did not recover", name)
            await self.end()
        self.clean()
        self.master, self.clean = type(self).master, lambda: None

    async def _choose(self, name):
        """Between two lots comes a night, a changeover or a remounted block as often as not."""
        drift, event = self.drift, self.chance.random()
        if event < 0.2:
            await self.night()
        elif event < 0.35:
            self.tool = TOOLS[self.tool == TOOLS[0]]
            drift.remount(indicator_on_the_frame=True)
        elif event < 0.5:
            drift.remount(indicator_on_the_frame=event < 0.4)
            if event > 0.45:
                drift.set_indicator_anew()
        await self.bench.choose_job(self.recipe, self.tool, name, "olga")

    async def _ordinary_lot(self):
        for _ in range(self.chance.choice([4, 6, 8, 12, 40 if self.days.bare else 8])):
            if (event := self.chance.random()) < 0.02:
                await self.restart()
            elif event < 0.03:
                await self._close_the_bracket()
                await self.night()
            await self.good(1)
        await self.end()

    async def _close_the_bracket(self):
        for _ in range(TRIES):
            if self.bench.view().unchecked:
                await self.zero()

    async def _keep_if_asked(self, value_mm):
        if self.days.standard == "made" and self.bench.view().could_keep:
            await self.bench.keep_as_standard("olga")
            self._standards[self.tool] = value_mm
            await self.make_ready()

    async def _verify(self):
        piece = self.piece(self._standards[self.tool])
        return await self._cycle(piece, lambda: self.bench.verify("olga"))

    def _sign_standards(self):
        """QA signs whatever the station lets her sign, and retires the rest."""
        for document in self.store.documents.standards_on(self.tool):
            known = known_standard(self.store, document)
            if known.is_vouched_for:
                continue
            true_mm = self._standards[self.tool] + self.chance.gauss(0, 0.0003)
            reference = Decimal(f"{true_mm:.4f}") if needs_a_reference(self.store, known) else None
            try:
                sign_standard(self.store, document.id, QA, lambda: None, reference)
            except StationError:
                retired = Retired(document=DocumentKind.TOOLING, id=document.id, reason="Wrong")
                self.store.documents.retire(retired, QA.name)

    async def _until_it_waits(self):
        async with asyncio.timeout(PATIENCE_S):
            while (view := self.bench.view()).state not in _WAITING:
                if view.blockers and view.blockers[0].code == "out_of_control":
                    break
                if view.state is State.NEEDS_TEMPERATURES and not view.thermometer:
                    self.bench.take_temperatures(Decimal(20), Decimal(20))
                elif view.can_reset:
                    with suppress(StationError):
                        await self.bench.reset()
                else:
                    await self.bench.changed.wait(0.05)
        return view

    async def _cycle(self, piece, request):
        quirks = self.drift.quirks
        self.simulator.adjust(**quirks | {"drift_mm": quirks["drift_mm"] + self.off_mm})
        self.simulator.put(piece)
        cycle = asyncio.create_task(request())
        while not cycle.done() and undetected_faults.slipped_point in self.days.faults:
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
        bench = "shells" if self.days.shells else self.days.rig
        return f"{kind}, {bench}, {'bare' if self.days.bare else 'wired'}: {what}"

    def _open_findings(self, name):
        lot = self.store.lots.own(name)
        return self.store.evaluations.of(lot).evaluation.open_findings if lot else []

    def _judge_parts(self, name, fault):
        """A part that no open finding names could be released with no signature of its own."""
        named = {part.last.id for each in self._open_findings(name) for part in each.waiting}
        for record in self.store.records.stream(Filter(lot=name, judged=True)):
            value = self.values[record.cycle.serial]
            beyond = max(self.lower_mm - value, value - self.upper_mm)
            if beyond <= self.allowed_mm:
                continue
            self.tally.counts[self._named("bad parts")] += 1
            if record.verdict.outcome == "pass":
                self.tally.counts[self._named("bad parts passed, and held by a finding")] += 1
                detail = f"{name} {fault and fault.__name__}, {beyond:.4f} out, {self.days[3:8]}"
                self.tally.require(record.id in named, "wrong passes", detail)

    def _count(self, name, fault):
        tally, causes = self.tally, sorted({x.rule.cause for x in self._open_findings(name)})
        records = list(self.store.records.stream(Filter(kind=None, lot=name)))
        refused = [each for each in records if not each.verdict.outcome.judged]
        parts = [each for each in records if each.cycle.kind == "part"]
        counts = {
            "lots": 1,
            "lots with a finding": bool(causes),
            "cycles": len(records),
            "cycles with no verdict": len(refused),
            "parts": len(parts),
            "parts with a second stroke": sum("confirmed" in each.flags for each in parts),
        }
        for what, count in counts.items():
            tally.counts[self._named(what)] += count
            if not fault and self.days.roughness >= ROUGHEST:
                tally.counts[f"healthy, the roughest: {what}"] += count
        if fault:
            tally.faults[fault.__name__, self.days.rig] += 1
            return
        tally.remarks += [f"{name}: {' '.join(map(str, x.verdict.reasons))}" for x in refused]
        tally.remarks += [f"{name}: {causes}"] if causes else []


class ShellShop(Shop):
    """The shipped example of crush method A."""

    recipe, block = "shell-64-crush-a", Block(64.019)
    lower_mm, upper_mm, stated_mm = 0.040, 0.075, 0.070

    @staticmethod
    def piece(crush_mm):
        return Shell(crush_mm, 6000, 64.019, 60.9)

    master = piece(0.052)

    def documents(self):
        tools = (CONTENT["block-64"] | {"id": each} for each in TOOLS)
        return [parse_document(each) for each in (CONTENT[self.recipe], *tools)]

    def good_value(self):
        return min(0.070, max(0.044, self.chance.gauss(0.0575, 0.004)))
