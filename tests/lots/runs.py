"""An operator who patrols a press at a real bench, and QA at the desk."""

from contextlib import asynccontextmanager

import pytest

from station.model import ConflictError, InputError, LotDetails, Purpose
from station.quality import approve_first_off, note_press, raise_alarms
from tests.support import examples
from tests.support.days import SIZES, days_on
from tests.support.following import Desk
from tests.support.office import PASSWORD, QA
from tests.support.presses import PLAN, hastened_clock

QUANTITY = 20_000
WITH_A_FAIL = (SIZES[0], examples.LARGE, *SIZES[2:])


def planned(**plan):
    return examples.usual_recipe(control_plan=PLAN | plan, trace="press")


def documents():
    return [planned(), examples.tooling(), examples.standard()]


class Patrol:
    def __init__(self, days, wait):
        self.days, self.store, self.wait = days, days.store, wait
        self.store.accounts.add(QA, PASSWORD, "test")
        self.desk = Desk(self.store)

    async def begin(self, purpose, lot="L1", quantity=QUANTITY):
        details = LotDetails(quantity=quantity)
        await self.days.begin(lot=lot, purpose=Purpose(purpose), particulars=details)

    async def obey(self, sizes):
        """Does what the bench asks, until the job ends or the pieces run out. Gives all records."""
        days, records, sizes = self.days, [], list(sizes)
        while days.bench.view().job:
            await days.at_rest()
            if "verification_due" in days.blockers:
                records.append(await days.verify())
            elif days.blockers:
                records.append(await days.zero())
            elif sizes:
                records.append(await days.measure(sizes.pop(0)))
            else:
                break
        return records

    async def check(self, purpose, sizes=SIZES, *, after=0, count=None, lot="L1", **job):
        """Gives the records of its pieces. `after` so many minutes."""
        self.wait(after)
        await self.begin(purpose, lot, **job)
        self.records = await self.obey(sizes)
        if count is not None:
            self.note(count=count)
        return [each for each in self.records if each.cycle.kind in ("part", "setup")]

    async def start(self, lot="L1", **job):
        pieces = await self.check("first_off", lot=lot, **job)
        self.approve(lot=lot)
        return pieces

    def approve(self, user=QA, lot="L1", store=None):
        store = store or self.store
        approve_first_off(store, store.lots.get(lot), user, lambda: None)

    def note(self, **said):
        note_press(self.store, self.desk.lot, "olga", **said)

    @property
    def run(self):
        return self.desk.lot.summary.runs[0]

    @property
    def strokes_beside_the_parts(self):
        others = (each for each in self.records if each.cycle.kind != "part")
        return sum(len(self.store.records.evidence(each.id).takes) for each in others)

    def release(self, **more):
        self.desk.move("released", **more)
        return self.desk.lot.summary.released


@asynccontextmanager
async def patrolling(store):
    with hastened_clock() as wait:
        async with days_on(store, documents(), monitor=raise_alarms) as days:
            yield Patrol(days, wait)


async def refusal(attempt):
    with pytest.raises((ConflictError, InputError)) as refused:
        await attempt
    return examples.codes(refused.value.messages)
