"""A bench in this process, wired to a simulator, with an operator's habits."""

import asyncio
from contextlib import asynccontextmanager
from decimal import Decimal

from station.bench import Bench
from station.model import Outcome, Rules
from tests.support import examples
from tests.support.examples import codes
from tests.support.processes import PATIENCE_S
from tests.support.wirings import wired_to


async def until(condition):
    """Looks less often as time passes, since each look costs the processor a view of the bench."""
    pause_s = 0.001
    async with asyncio.timeout(PATIENCE_S):
        while not condition():
            await asyncio.sleep(pause_s)
            pause_s = min(1.2 * pause_s, 0.02)


class Workshop:
    def __init__(self, bench, simulator, store):
        self.bench, self.simulator, self.store = bench, simulator, store

    @property
    def blockers(self):
        return codes(self.bench.view().blockers)

    async def blocked_by(self, *expected):
        try:
            await until(lambda: self.blockers == list(expected))
        except TimeoutError:
            assert self.blockers == list(expected)

    async def begin(self, recipe=examples.RECIPE_ID, tooling=examples.TOOLING_ID, lot="L1", **more):
        await self.bench.choose_job(recipe, tooling, lot, "olga", **more)
        if not self.bench.view().thermometer:
            self.temperatures("21", "21")

    def temperatures(self, block, part):
        self.bench.take_temperatures(Decimal(block), Decimal(part))

    async def at_rest(self):
        await until(lambda: not {"frame_opening", "busy"} & set(self.blockers))

    async def zero(self, master=examples.MANDREL, **options):
        await self.at_rest()
        self.simulator.put(master)
        return await self.bench.zero("olga", **options)

    async def verify(self, piece=examples.STANDARD):
        await self.at_rest()
        self.simulator.put(examples.bush(piece) if isinstance(piece, float) else piece)
        return await self.bench.verify("olga")

    async def make_ready(self, **job):
        await self.begin(**job)
        await self.blocked_by("no_zero")
        record = await self.zero()
        assert record.verdict.outcome is Outcome.PASS, record.verdict.reasons
        await self.blocked_by()

    async def measure(self, piece=examples.GOOD, **options):
        await self.at_rest()
        self.simulator.put(examples.bush(piece) if isinstance(piece, float) else piece)
        return await self.bench.measure("olga", **options)


@asynccontextmanager
async def workshop_on(simulator, store, wired=None, monitor=None, **rules):
    store.documents.add([examples.recipe(), examples.tooling()], "test")
    simulator.mount(examples.BLOCK)
    rules = Rules(**examples.QUICK_RULES | rules)
    wired = wired or wired_to(simulator)
    async with Bench(store, wired, rules, monitor) as bench:
        yield Workshop(bench, simulator, store)
