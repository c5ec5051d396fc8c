"""A bench with every shipped example, worked by the demo's hands."""

import asyncio
from contextlib import asynccontextmanager
from decimal import Decimal

from station.audit import Audit
from station.bench import Bench
from station.cli._demo._hands import Hands
from station.model import Rules, StudyKind
from station.quality import plan_study, raise_alarms
from tests.support import examples
from tests.support.shipped import DOCUMENTS, tooling_for
from tests.support.wirings import wired_to
from tests.support.workshop import Workshop


class Handy(Workshop):
    async def run(self, request):
        """Answers each question as the simulated part would have it."""
        await self.at_rest()
        task = asyncio.create_task(request)
        while not task.done():
            self.hands.answer()
            await self.bench.changed.wait(0.02)
        return task.result()

    async def prepare(self):
        if self.bench.view().setup.plan.climate:
            self.bench.take_temperatures(Decimal(21), Decimal(21), Decimal(2))
        if self.bench.view().setup.plan.zero:
            record = await self.run(self.bench.zero("olga"))
            assert record.verdict.outcome == "pass", record.verdict.reasons

    async def start(self, recipe, lot="L1"):
        await self.bench.choose_job(recipe, tooling_for(recipe), lot, "olga", melt="M-7")
        await self.prepare()

    async def part(self, place=None, serial="S1"):
        self.hands.place = place
        return await self.run(self.bench.measure("olga", serial))

    async def study(self, kind=StudyKind.UNCERTAINTY, **more):
        study = plan_study(
            self.store, "quentin", kind, examples.RECIPE_ID, examples.TOOLING_ID, **more
        )
        await self.bench.choose_study(study.id, "olga")
        await self.prepare()
        return study

    async def finish(self, study):
        while (view := self.bench.view()).job:
            await self.run(self.bench.zero("olga") if view.ending else self.bench.measure("olga"))
        return self.store.studies.get(study.id).result


@asynccontextmanager
async def handy_on(simulator, store, wired=None, **rules):
    store.documents.add(list(DOCUMENTS.values()), "test")
    rules = Rules(**examples.QUICK_RULES | rules)
    async with Bench(store, wired or wired_to(simulator), rules, raise_alarms) as bench:
        shop = Handy(bench, simulator, store)
        shop.hands = Hands(simulator, bench, seed=1)
        yield shop
    assert list(Audit(store).findings()) == []
