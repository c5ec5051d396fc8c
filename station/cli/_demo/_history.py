"""Some weeks of a plant's life, made by running the real methods on a hastened simulator."""

import asyncio
import random
from collections.abc import Coroutine, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from simulators import Simulator
from station.bench import Bench, State
from station.cli._demo._hands import WIRING, Hands
from station.cli._demo._panel import ACCOUNTS, MAKER, OPERATORS, PASSWORD
from station.cli._demo._shop import CHECKS, RUNS, DemoCheck
from station.methods import parse_document
from station.model import (
    AlarmAnswered,
    Decision,
    DocumentKind,
    LotDetails,
    LotState,
    Outcome,
    Record,
    Role,
    Rules,
    StudyKind,
    now,
)
from station.quality import (
    acknowledge,
    approve_first_off,
    change_lot,
    decide,
    freeze_baseline,
    moved_zero,
    note_press,
    password_of,
    plan_study,
    raise_alarms,
    release_lot,
)
from station.reports import print_certificate
from station.settings import Settings, Station
from station.store import Filter, Store

_QA = ACCOUNTS[Role.QA]
_BUSH, _BLOCK = "30A34x30-S3", "block-34.072"
_GEARBOXES, _ENGINES, _SHIPYARD = "Example Gearboxes", "Example Engines", "Example Shipyard"
# The hour at which each shift's operator begins a job.
_STARTS = dict(zip(OPERATORS, (8, 15, 23), strict=True))
_DAYS = 25


class Calendar:
    """A clock that starts in the past, and is turned on by hand."""

    def __init__(self) -> None:
        self.moment = (now() - timedelta(_DAYS)).replace(hour=7, minute=0)

    def now(self) -> datetime:
        self.moment += timedelta(seconds=4)
        return self.moment

    def skip(self, hour: int) -> None:
        """Move on by two days, to that hour."""
        self.moment = (self.moment + timedelta(2)).replace(hour=hour, minute=0)


def prepare_history(store: Store) -> None:
    """Add what the example files lack: trace fields, and a calibration that falls due."""
    documents = store.documents
    recipe = documents.newest(DocumentKind.RECIPE, _BUSH).content | {"trace": ["Press", "Coil"]}
    spare = {"id": "tape-205-spare", "calibration_due": now().date() + timedelta(12)}
    tape = documents.newest(DocumentKind.TOOLING, "tape-205").content | spare
    documents.add([parse_document(recipe), parse_document(tape)], _QA.name)


def make_history(station: Station) -> None:
    """Measure the history, then restore the station's rules. No bench may have a job meanwhile."""
    calendar = Calendar()
    with station.store(clock=calendar.now) as store:
        with Simulator(speedup=1000, wiring=WIRING) as simulator:
            asyncio.run(_measure(store, calendar, simulator))
        store.documents.add([station.settings.rules], "settings")


async def _measure(store: Store, calendar: Calendar, simulator: Simulator) -> None:
    tables = simulator.settings()
    tables["frame"] |= {"poll_ms": 1, "timeout_ms": 2000, "watchdog_ms": 5000}
    wiring = Station(Settings(station=store.station, **tables), Path()).wiring()
    async with Bench(store, wiring, Rules(settle_ms=0, refresh_ms=0), raise_alarms) as bench:
        await _Plant(store, bench, simulator, calendar).live()


class _Plant:
    def __init__(
        self, store: Store, bench: Bench, simulator: Simulator, calendar: Calendar
    ) -> None:
        self._store, self._calendar = store, calendar
        self._bench, self._simulator = bench, simulator
        self._hands = Hands(simulator, bench, seed=1)
        self._chance = random.Random(12307)
        self._operator = OPERATORS[0]

    async def live(self) -> None:
        await self._study(StudyKind.UNCERTAINTY)
        await self._bushes("B-101", self._usual(40), "P-1", "C-7731")
        freeze_baseline(self._store, Filter(recipe=_BUSH), 40, _QA.name)
        self._release("B-101")
        strays = [*self._usual(12), 1.04, *self._usual(12), -0.2, *self._usual(8)]
        await self._bushes("B-102", strays, "P-2", "C-7731", shift=1)
        self._decide("B-102")
        self._release("B-102")
        await self._in_between()
        await self._study(StudyKind.GRR, parts=5, appraisers=("A", "B", "C"), trials=2)
        wearing = [place + 0.018 * number for number, place in enumerate(self._usual(30))]
        await self._bushes("B-104", wearing, "P-2", "C-7802", shift=2)
        self._answer_alarms(leave=1)  # For the visitor.
        began = now()
        for check in CHECKS:
            self._calendar.moment = began - timedelta(minutes=check.minutes_ago)
            await self._check(check)

    async def _check(self, check: DemoCheck) -> None:
        self._operator, run, store = OPERATORS[0], RUNS[check.lot], self._store
        details = LotDetails(quantity=run.quantity, customer=_GEARBOXES)
        job = {"purpose": check.purpose, "particulars": details, "trace": {"Press": run.press}}
        await self._bench.choose_job(
            run.recipe, run.tooling, check.lot, self._operator, None, **job
        )
        await self._prepare()
        while (view := self._bench.view()).job:
            self._hands.place = self._chance.gauss(check.place, 0.06)
            cycles = {
                State.NEEDS_ZERO: self._bench.zero,
                State.NEEDS_VERIFICATION: self._bench.verify,
            }
            if view.state is State.OPENING:
                await self._bench.changed.wait(0.01)
            else:
                await self._run(cycles.get(view.state, self._bench.measure)(self._operator))
        if check.made:
            note_press(store, store.lots.get(check.lot), self._operator, count=check.made)
        if check.approved:
            approve_first_off(
                store, store.lots.get(check.lot), _QA, password_of(store, _QA, PASSWORD)
            )

    async def _in_between(self) -> None:
        await self._lot("shell-64-crush-b", "block-64", "S-31", self._usual(32), _ENGINES, shift=2)
        change_lot(self._store, self._store.lots.get("S-31"), LotState.CLOSED, _QA)
        await self._bushes(
            "B-103", [*self._usual(5), 0.08, 0.12, 0.4], "P-1", "C-7802", drift_mm=0.012
        )
        self._store.evaluations.catch_up()
        moved = moved_zero(self._store)
        if moved:
            acknowledge(self._store, moved.check, self._operator)
        await self._lot(
            "marine-200-complete", "block-200", "M-7", self._usual(6), _SHIPYARD, melt="4471"
        )
        self._release("M-7")
        twice: dict[str, Any] = {"melt": "4498", "serials": (1, 2, 3, 3, 4), "shift": 1}
        places = (0.4, 0.6, 1.1, 0.93, 0.5)
        await self._lot("marine-200-complete", "block-200", "M-8", places, _SHIPYARD, **twice)
        rings = [*self._usual(30), 1.2, *self._usual(18), -0.1]
        await self._lot("30A34x30-rings", "rings-34", "R-12", rings, _GEARBOXES, shift=1)
        self._decide("R-12")
        self._release("R-12")
        walls = self._usual(18, spread=0.2)
        await self._lot("shell-50-grading", "thickness-1.970", "G-5", walls, _ENGINES)
        skewed = [0.12 + 0.13 * self._chance.lognormvariate(0, 0.6) for _ in range(80)]
        await self._lot("shell-64-spread", None, "S-32", skewed, _ENGINES, shift=1)

    def _usual(self, parts: int, spread: float = 0.09) -> list[float]:
        return [self._chance.gauss(0.5, spread) for _ in range(parts)]

    async def _bushes(
        self, lot: str, places: Sequence[float], press: str, coil: str, **more: Any
    ) -> None:
        trace = {"Press": press, "Coil": coil}
        await self._lot(_BUSH, _BLOCK, lot, places, _GEARBOXES, trace=trace, **more)

    async def _lot(
        self,
        recipe: str,
        tooling: str | None,
        lot: str,
        places: Sequence[float],
        customer: str,
        *,
        shift: int = 0,
        serials: Sequence[int] = (),
        drift_mm: float = 0,
        **job: Any,
    ) -> None:
        self._begin_shift(shift)
        serials = serials or range(1, len(places) + 1)
        order = f"PO-{4400 + int(lot[2:])}"
        ordered = LotDetails(quantity=len(set(serials)), customer=customer, order=order)
        await self._bench.choose_job(
            recipe, tooling, lot, self._operator, particulars=ordered, **job
        )
        await self._prepare()
        for number, place in zip(serials, places, strict=True):
            self._hands.place = place
            serial = f"{lot}-{number:03}" if "melt" in job else None
            await self._run(self._bench.measure(self._operator, serial))
        self._simulator.adjust(drift_mm=drift_mm)
        await self._bench.end_job(self._operator)
        await self._finish()

    async def _study(self, kind: StudyKind, **design: Any) -> None:
        self._begin_shift(0)
        study = plan_study(self._store, _QA.name, kind, _BUSH, _BLOCK, **design)
        await self._bench.choose_study(study.id, self._operator)
        await self._prepare()
        await self._finish()

    def _begin_shift(self, shift: int) -> None:
        self._operator = OPERATORS[shift]
        self._calendar.skip(_STARTS[self._operator])

    async def _prepare(self) -> None:
        self._simulator.adjust(drift_mm=0)
        warmth = Decimal(self._chance.randint(205, 225)) / 10
        self._bench.take_temperatures(warmth, warmth + Decimal("0.3"), Decimal(3))
        setup = self._bench.view().setup
        if setup and setup.plan.zero:
            await self._run(self._bench.zero(self._operator))
        if self._bench.view().briefing.standard:
            await self._run(self._bench.verify(self._operator))

    async def _finish(self) -> None:
        while (view := self._bench.view()).job:
            cycle = self._bench.zero if view.ending else self._bench.measure
            await self._run(cycle(self._operator))

    async def _run(self, request: Coroutine[Any, Any, Record]) -> None:
        while self._bench.view().state is State.OPENING:
            await self._bench.changed.wait(0.01)
        cycle = asyncio.create_task(request)
        cycle.add_done_callback(lambda _: self._bench.changed.fire())
        while not cycle.done():
            self._hands.answer()
            await self._bench.changed.wait(0.01)
        cycle.result()

    def _decide(self, lot: str) -> None:
        for record in self._store.records.stream(Filter(lot=lot, outcome=Outcome.FAIL)):
            decision = (Decision.REJECT, "Too small; scrapped.")
            first = record.verdict.characteristics[0]
            # With rings, the first asks whether it enters the GO ring.
            too_large = not first.conforms if first.attribute else first.value > 0
            if too_large:
                decision = (Decision.CONCESSION, "The customer agreed to the tighter fit.")
            decide(self._store, [record.id], *decision, _QA.name)

    def _answer_alarms(self, leave: int = 0) -> None:
        alarms = self._store.control.open_alarms()
        for alarm in alarms[: len(alarms) - leave]:
            answer = AlarmAnswered(alarm=alarm.raised.id, cause="Tool wear", action="Tool changed")
            self._store.control.answer(answer, self._operator)

    def _release(self, name: str) -> None:
        store, signature = self._store, password_of(self._store, _QA, PASSWORD)
        self._answer_alarms()
        change_lot(store, store.lots.get(name), LotState.CLOSED, _QA)
        release_lot(store, MAKER, store.lots.get(name), _QA, print_certificate, signature=signature)
