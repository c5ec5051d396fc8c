"""A long, auditable journal, made quickly from cycles that were really measured."""

import asyncio
import random
import tempfile
from datetime import timedelta
from itertools import islice
from pathlib import Path

from simulators import Simulator
from station.judgement import assess
from station.methods import set_up
from station.model import (
    Evidence,
    Finished,
    Halt,
    Job,
    Kind,
    Outcome,
    Rules,
    Started,
    Temperatures,
    Version,
    new_id,
    now,
    say,
)
from station.store import Entry, Store
from station.store._journal._entry import pack
from tests.support import examples
from tests.support.evidence import as_the_bench_would, cycle
from tests.support.wirings import wired_to
from tests.support.workshop import workshop_on

RECIPES = [examples.RECIPE_ID, *(f"bush-{number}" for number in range(1, 8))]
OPERATORS = ("olga", "oleg", "omar", "oda", "otto", "ona")
LOT_PARTS, CHECK_PARTS, SECONDS_A_PART = 1000, 100, 15.768
_SIZES = (34.052, 34.058, 34.061, 34.064, 34.066, 34.069, 34.072, 34.078)


def measured_evidence():
    """A zero, good bushes and a bad one, at true speed so that their traces are as long."""

    async def measure(store, simulator):
        wired = wired_to(simulator, {"poll_ms": 20})
        async with workshop_on(
            simulator, store, wired, settle_ms=200, settle_timeout_ms=6000
        ) as shop:
            await shop.begin()
            records = [await shop.zero(), *[await shop.measure(size) for size in (*_SIZES, 34.095)]]
        return [store.records.evidence(record.id) for record in records]

    with (
        tempfile.TemporaryDirectory() as folder,
        Store("sqlite:///pool.db", "pool", Path(folder)) as store,
        Simulator() as simulator,
    ):
        return asyncio.run(measure(store, simulator))


class History:
    """Lots of a thousand numbered parts, with a check every hundred, at a busy bench's pace.

    Two in a hundred fail and a few are stopped. Each recipe has only half of the operators, so that
    some filters match nothing at all.
    """

    def __init__(self, store, evidence, parts, lot_parts=LOT_PARTS):
        self._lot_parts = lot_parts
        self._store, self._chance = store, random.Random(1)
        store.documents.add(
            [*(examples.recipe(id=name) for name in RECIPES), examples.tooling(), Rules()], "test"
        )
        self._setup = set_up(examples.recipe(), examples.tooling())
        self._head, self._clock = (
            store.forwarding.head(),
            now() - timedelta(seconds=parts * SECONDS_A_PART),
        )
        self._on_mandrel, *bushes = evidence
        zero = self._judged(self._on_mandrel, cycle(kind=Kind.ZERO, zero=None))[0].zero
        part = cycle(zero=zero)
        stopped = Evidence(halt=Halt(outcome=Outcome.ABORTED, cause=say("stopped", "Stop.")))
        *self._good, self._bad, self._stopped = (
            self._judged(as_the_bench_would(self._setup, part, each.takes, halt=each.halt), part)
            for each in (*bushes, stopped)
        )

    def write(self, lots):
        for number in range(lots):
            entries = self._lot(number)
            while some := list(islice(entries, 2 * LOT_PARTS)):
                self._store.forwarding.receive(some)

    def _judged(self, evidence, begun):
        return assess(self._setup, begun, evidence).verdict, pack(evidence)

    def _lot(self, number):
        recipe = number % len(RECIPES)
        versions = (Version(id=name, version=1) for name in (RECIPES[recipe], examples.TOOLING_ID))
        job = Job(recipe=next(versions), tooling=next(versions), lot=f"L{number}")
        operator = OPERATORS[recipe % 2 * 3 + number % 3]
        usual = cycle(
            station=self._store.station,
            job=job,
            operator=operator,
            zero=None,
            temperatures=Temperatures(block_c="21.2", part_c="21.5", age_s=600),
        )
        for part in range(self._lot_parts + 1):
            if part % CHECK_PARTS == 0:
                check = usual.model_copy(
                    update={"id": new_id(), "kind": Kind.ZERO, "started_at": self._clock}
                )
                verdict, packed = self._judged(self._on_mandrel, check)
                usual = usual.model_copy(update={"zero": verdict.zero})
                yield from self._entries(check, verdict, packed)
            if part < self._lot_parts:
                self._clock += timedelta(seconds=SECONDS_A_PART)
                own = {"id": new_id(), "serial": f"{number}-{part}", "started_at": self._clock}
                yield from self._entries(usual.model_copy(update=own), *self._any_part())

    def _any_part(self):
        luck = self._chance.random()
        return (
            self._stopped
            if luck < 0.002
            else self._bad
            if luck < 0.022
            else self._chance.choice(self._good)
        )

    def _entries(self, begun, verdict, packed):
        at = begun.started_at.isoformat(timespec="milliseconds")
        for event, evidence in (
            (Started(cycle=begun), None),
            (Finished(record=begun.id, verdict=verdict), packed),
        ):
            head = self._head
            entry = Entry(
                head.station, head.seq + 1, event.kind, at, begun.operator, pack(event), evidence
            )
            self._head = entry = entry.chained_to(head.hash).knowing(event)
            yield entry


def fill(store, evidence, parts):
    History(store, evidence, parts).write(parts // LOT_PARTS)
    store.evaluations.catch_up()
