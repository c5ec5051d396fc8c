"""A bench's days, straight from the simulator's physics: lots, restarts and what QA then sees."""

from contextlib import AsyncExitStack, asynccontextmanager

from station.audit import Audit
from station.bench import Bench
from station.model import Rules
from tests.people import frames
from tests.support import examples
from tests.support.workshop import Workshop

SIZES = (34.052, 34.071, 34.058, 34.066, 34.061, 34.075)
# This bush reads just as the mandrel does, so only its stiffness gives it away.
TWIN = 34.0843


def sized(delta_z):
    """The size of the bush that has this true value. The limits are -0.065 and 0."""
    small, large = map(examples.delta_z, (34, 35))
    return 34 + (delta_z - small) / (large - small)


class Days(Workshop):
    def __init__(self, physics, store, wiring, monitor=None):
        super().__init__(None, physics, store)
        self._monitor = monitor
        self._wiring, self.running = wiring, AsyncExitStack()

    async def restart(self, **quirks):
        await self.running.aclose()
        self.simulator.adjust(**quirks)
        self.bench = await self.running.enter_async_context(
            Bench(self.store, self._wiring, Rules(), self._monitor)
        )
        if self.bench.view().job:
            self.temperatures("21", "21")

    async def zero(self, master=examples.MANDREL):
        self._master = master
        return await super().zero(master)

    async def parts(self, sizes=SIZES):
        """An operator who is asked for a second try, or for the check standard, obeys."""
        if self.blockers == ["no_zero"]:
            await self.zero(self._master)
        if self.blockers == ["verification_due"]:
            await self.verify()
        return [await self.measure(size) for size in sizes]

    async def close(self, master=examples.MANDREL):
        await self.bench.end_job("olga")
        closing = await self.zero(master)
        return await self.zero(master) if "drifted" in closing.flags else closing

    async def lot(self, name, sizes=SIZES, master=examples.MANDREL, **job):
        """Gives its parts' records."""
        await self.begin(lot=name, **job)
        await self.zero(master)
        records = await self.parts(sizes)
        await self.close(master)
        return records

    def waiting(self, name):
        """The records of the parts that each open finding has."""
        evaluation = self.store.evaluations.of(self.store.lots.get(name)).evaluation
        found = evaluation.open_findings
        return {each.rule.cause: {part.last.id for part in each.waiting} for each in found}

    def findings(self, name):
        return {cause: len(records) for cause, records in self.waiting(name).items()}


@asynccontextmanager
async def days_on(store, documents=None, rig="controller", monitor=None):
    """On default rules, with a frame that stretches more than a bush yields."""
    store.documents.add(documents or [examples.recipe(), examples.tooling()], "test")
    with frames.bare(1, rig) as (physics, wiring):
        physics.mount(examples.BLOCK)
        days = Days(physics, store, wiring, monitor)
        async with days.running:
            await days.restart(frame_mm_per_kn=0.004)
            yield days
    assert list(Audit(store).findings()) == []
