"""A bench with no devices, whose every value is typed."""

import asyncio
from contextlib import asynccontextmanager

from station.audit import Audit
from station.bench import Bench, Wiring
from station.model import AskValue, Read, Rules, question_of, reads_of
from station.quality import raise_alarms
from tests.support.shipped import DOCUMENTS


class Typist:
    def __init__(self, bench, store):
        self.bench, self.store = bench, store

    async def run(self, request, answers):
        """`answers` are by the step's name, else under ""; any other question gets yes."""
        task, answered = asyncio.create_task(request), None
        while not task.done():
            doing = self.bench.view().activity
            if doing and doing.question and doing.question.id != answered:
                answered, step = doing.question.id, doing.step
                asked = question_of(step) or next(iter(reads_of(step)), None)
                usual = answers.get("", True) if isinstance(asked, AskValue | Read) else True
                self.bench.answer(answered, answers.get(asked and asked.name, usual))
            await asyncio.sleep(0.001)
        return task.result()

    async def begin(self, recipe, tooling=None, lot="L1", zero="0", **more):
        await self.bench.choose_job(recipe, tooling, lot, "olga", **more)
        if self.bench.view().setup.plan.zero:
            await self.run(self.bench.zero("olga"), {"": zero})

    async def part(self, answers, serial=None):
        return await self.run(self.bench.measure("olga", serial), answers)

    async def end(self, zero="0"):
        await self.bench.end_job("olga")
        if self.bench.view().job:
            await self.run(self.bench.zero("olga"), {"": zero})


@asynccontextmanager
async def typing_on(store, *documents):
    store.documents.add([*DOCUMENTS.values(), *documents], "test")
    async with Bench(store, Wiring(), Rules(zero_strokes=2), raise_alarms) as bench:
        yield Typist(bench, store)
    store.evaluations.catch_up()
    assert list(Audit(store).findings()) == []
