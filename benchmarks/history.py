"""A long, auditable journal, made quickly from cycles that were really measured."""

import asyncio
import random
import tempfile
from datetime import timedelta
from itertools import islice, product
from pathlib import Path

from simulators import Simulator
from station.judgement import assess
from station.methods import set_up
from station.model import (
    Answer,
    Evidence,
    Finished,
    FirstOffApproved,
    Halt,
    Job,
    Kind,
    LotState,
    Outcome,
    Purpose,
    QualitySettings,
    Role,
    Rules,
    Started,
    Temperatures,
    User,
    Version,
    new_id,
    now,
    say,
)
from station.quality import answer_finding, change_lot, release_lot
from station.reports import print_certificate
from station.store import Entry, Store
from station.store._journal._entry import pack
from tests.support import examples
from tests.support.evidence import as_the_bench_would, cycle
from tests.support.presses import PLAN
from tests.support.service import PASSWORD
from tests.support.wirings import wired_to
from tests.support.workshop import workshop_on

RECIPES = [examples.RECIPE_ID, *(f"bush-{number}" for number in range(1, 8))]
INSPECTOR = User(name="inspector", role=Role.QA)
OPERATORS = ("olga", "oleg", "omar", "oda", "otto", "ona")
LOT_PARTS, CHECK_PARTS, SECONDS_A_PART = 1000, 100, 15.768
# A coil makes so many lots. The presses' runs have had a check each hour for two days.
COIL_LOTS, PRESSES, HOURS, PRESSED = 4, 10, 48, "pressed"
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
            [
                *(examples.recipe(id=name, trace=["coil"]) for name in RECIPES),
                examples.recipe(id=PRESSED, control_plan=PLAN),
                examples.tooling(),
                Rules(),
            ],
            "test",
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
        trace = (("coil", f"C{number // COIL_LOTS}"),)
        job = Job(recipe=next(versions), tooling=next(versions), lot=f"L{number}", trace=trace)
        operator = OPERATORS[recipe % 2 * 3 + number % 3]
        usual = self._cycle(job, operator)
        for part in range(self._lot_parts + 1):
            if part % CHECK_PARTS == 0:
                usual = yield from self._zero(usual)
            if part < self._lot_parts:
                yield from self._part(usual, f"{number}-{part}", *self._any_part())

    def write_runs(self):
        began = now() - timedelta(hours=HOURS)
        for hour, press in product(range(HOURS), range(PRESSES)):
            self._clock = began + timedelta(hours=hour + press / PRESSES)
            self._store.forwarding.receive(list(self._check(f"R{press}", is_first=hour == 0)))

    def _check(self, lot, is_first):
        purpose = Purpose.FIRST_OFF if is_first else Purpose.PATROL
        recipe, tooling = (Version(id=name, version=1) for name in (PRESSED, examples.TOOLING_ID))
        job = Job(recipe=recipe, tooling=tooling, lot=lot, purpose=purpose, check=new_id())
        usual = yield from self._zero(self._cycle(job, OPERATORS[0]))
        for _ in range(PLAN[purpose]):
            yield from self._part(usual, None, *self._chance.choice(self._good))
        yield from self._zero(usual)
        if is_first:
            approved = FirstOffApproved(station=usual.station, lot=lot, check=job.check)
            yield self._entry(approved, INSPECTOR.name)

    def _cycle(self, job, operator):
        temperatures = Temperatures(block_c="21.2", part_c="21.5", age_s=600)
        own = {"station": self._store.station, "job": job, "operator": operator}
        return cycle(**own, zero=None, temperatures=temperatures)

    def _zero(self, usual):
        """Yields its entries, and gives the cycle that follows it."""
        own = {"id": new_id(), "kind": Kind.ZERO, "started_at": self._clock}
        check = usual.model_copy(update=own)
        verdict, packed = self._judged(self._on_mandrel, check)
        yield from self._entries(check, verdict, packed)
        return usual.model_copy(update={"zero": verdict.zero})

    def _part(self, usual, serial, verdict, packed):
        self._clock += timedelta(seconds=SECONDS_A_PART)
        own = {"id": new_id(), "serial": serial, "started_at": self._clock}
        return self._entries(usual.model_copy(update=own), verdict, packed)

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
        yield self._entry(Started(cycle=begun), begun.operator)
        yield self._entry(Finished(record=begun.id, verdict=verdict), begun.operator, packed)

    def _entry(self, event, actor, evidence=None):
        head, at = self._head, self._clock.isoformat(timespec="milliseconds")
        entry = Entry(head.station, head.seq + 1, event.kind, at, actor, pack(event), evidence)
        self._head = entry.chained_to(head.hash).knowing(event)
        return self._head


def fill(store, evidence, parts):
    History(store, evidence, parts).write(parts // LOT_PARTS)
    store.evaluations.catch_up()


def fill_as_a_shop(store, evidence, parts):
    """Besides the lots, ten presses are running, and the lots of the last coil are released."""
    history = History(store, evidence, parts)
    history.write(parts // LOT_PARTS)
    history.write_runs()
    store.accounts.add(INSPECTOR, PASSWORD, "test")
    for number in range(parts // LOT_PARTS)[-COIL_LOTS:]:
        _release(store, f"L{number}")
    store.evaluations.catch_up()


def _release(store, name):
    signed = {"signature": lambda: None}
    change_lot(store, store.lots.get(name), LotState.CLOSED, INSPECTOR)
    lot = store.lots.get(name)
    for finding in store.evaluations.of(lot).evaluation.findings:
        answer = Answer.ACCEPT if Answer.ACCEPT in finding.rule.answers else Answer.REJECT
        answer_finding(store, lot, finding.id, answer, "Known.", INSPECTOR, **signed)
    lot = store.lots.get(name)
    release_lot(store, QualitySettings(), lot, INSPECTOR, print_certificate, **signed)


def last_coil(parts):
    return f"C{(parts // LOT_PARTS - 1) // COIL_LOTS}"
