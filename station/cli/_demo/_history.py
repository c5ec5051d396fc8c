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
from station.cli._demo._panel import ACCOUNTS, MAKER, PASSWORD
from station.cli._settings import Settings, Station
from station.model import (
    AlarmAnswered,
    Decision,
    LotState,
    Outcome,
    Particulars,
    Record,
    Role,
    Rules,
    StudyKind,
    now,
)
from station.quality import (
    change_lot,
    decide,
    freeze_baseline,
    password_of,
    plan_study,
    raise_alarms,
    release_lot,
)
from station.reports import print_certificate
from station.store import Filter, Store

_OPERATOR, _QA = ACCOUNTS[Role.OPERATOR].name, ACCOUNTS[Role.QA]
_BUSH, _BLOCK = "30A34x30-S3", "block-34.072"
_CUSTOMER = "Example Gearboxes"
_DAYS = 24


class Calendar:
    """A clock that starts some weeks ago, and is turned on by hand."""

    def __init__(self) -> None:
        self._moment = (now() - timedelta(_DAYS)).replace(hour=8, minute=0)

    def now(self) -> datetime:
        self._moment += timedelta(seconds=4)
        return self._moment

    def skip(self, days: int) -> None:
        self._moment = (self._moment + timedelta(days)).replace(hour=8, minute=0)


def make_history(store: Store, calendar: Calendar) -> None:
    with Simulator(speedup=1000, wiring=WIRING) as simulator:
        tables = simulator.settings()
        tables["frame"] |= {"poll_ms": 1, "timeout_ms": 2000, "watchdog_ms": 5000}
        wiring = Station(Settings(station=store.station, **tables), Path()).wiring()

        async def work() -> None:
            async with Bench(store, wiring, Rules(settle_ms=0), raise_alarms) as bench:
                await _Plant(store, bench, simulator, calendar).live()

        asyncio.run(work())


class _Plant:
    def __init__(
        self, store: Store, bench: Bench, simulator: Simulator, calendar: Calendar
    ) -> None:
        self._store, self._bench, self._simulator, self._calendar = (
            store,
            bench,
            simulator,
            calendar,
        )
        self._hands, self._chance = Hands(simulator, bench, seed=1), random.Random(12307)

    async def live(self) -> None:
        await self._study(StudyKind.UNCERTAINTY)
        await self._lot(_BUSH, _BLOCK, "B-101", self._usual(40))
        freeze_baseline(self._store, Filter(recipe=_BUSH), 40, _QA.name)
        self._release("B-101")
        await self._lot(
            _BUSH,
            _BLOCK,
            "B-102",
            [*self._usual(12), 1.04, *self._usual(12), -0.2, *self._usual(8)],
        )
        self._decide("B-102")
        self._release("B-102")
        await self._lot("shell-64-crush-b", "block-64", "S-31", self._usual(30))
        await self._lot("marine-200", "block-200", "M-7", self._usual(6), melt="4471")
        self._release("M-7")
        await self._lot(
            "30A34x30-rings", "rings-34", "R-12", [*self._usual(30), 1.2, *self._usual(18), -0.1]
        )
        await self._study(StudyKind.GRR, parts=5, appraisers=("A", "B"), trials=2)
        await self._lot("shell-50-grading", "thickness-1.970", "G-5", self._usual(12, spread=0.2))
        wearing = [place + 0.018 * number for number, place in enumerate(self._usual(30))]
        await self._lot(_BUSH, _BLOCK, "B-103", wearing)
        self._answer_alarms(leave=1)  # For the visitor.
        await self._lot(_BUSH, _BLOCK, "B-104", self._usual(8), drift_mm=0.004)

    def _usual(self, parts: int, spread: float = 0.09) -> list[float]:
        return [self._chance.gauss(0.5, spread) for _ in range(parts)]

    async def _lot(
        self,
        recipe: str,
        tooling: str,
        lot: str,
        places: Sequence[float],
        melt: str | None = None,
        drift_mm: float = 0,
    ) -> None:
        ordered = Particulars(quantity=len(places), customer=_CUSTOMER, order=f"PO-{lot[2:]}")
        await self._bench.choose_job(recipe, tooling, lot, _OPERATOR, melt, particulars=ordered)
        await self._prepare()
        for number, self._hands.place in enumerate(places, 1):
            await self._run(self._bench.measure(_OPERATOR, f"{lot}-{number:03}" if melt else None))
        self._simulator.adjust(drift_mm=drift_mm)
        await self._bench.end_job(_OPERATOR)
        await self._finish()

    async def _study(self, kind: StudyKind, **design: Any) -> None:
        study = plan_study(self._store, _QA.name, kind, _BUSH, _BLOCK, **design)
        await self._bench.choose_study(study.id, _OPERATOR)
        await self._prepare()
        await self._finish()

    async def _prepare(self) -> None:
        self._calendar.skip(2)
        self._simulator.adjust(drift_mm=0)
        warmth = Decimal(self._chance.randint(205, 225)) / 10
        self._bench.take_temperatures(warmth, warmth + Decimal("0.3"), Decimal(3))
        if (setup := self._bench.view().setup) and setup.plan.zero:
            await self._run(self._bench.zero(_OPERATOR))

    async def _finish(self) -> None:
        while (view := self._bench.view()).job:
            await self._run(
                self._bench.zero(_OPERATOR) if view.ending else self._bench.measure(_OPERATOR)
            )

    async def _run(self, request: Coroutine[Any, Any, Record]) -> None:
        while self._bench.view().state is State.OPENING:
            await self._bench.changed.wait(0.01)
        cycle = asyncio.create_task(request)
        while not cycle.done():
            self._hands.answer()
            await self._bench.changed.wait(0.01)
        cycle.result()

    def _decide(self, lot: str) -> None:
        for record in self._store.records.stream(Filter(lot=lot, outcome=Outcome.FAIL)):
            decision = (Decision.REJECT, "Too small; scrapped.")
            if record.value > 0:
                decision = (Decision.CONCESSION, "The customer agreed to the tighter fit.")
            decide(self._store, [record.id], *decision, _QA.name)

    def _answer_alarms(self, leave: int = 0) -> None:
        alarms = self._store.control.open_alarms()
        for alarm in alarms[: len(alarms) - leave]:
            answer = AlarmAnswered(alarm=alarm.raised.id, cause="Tool wear", action="Tool changed")
            self._store.control.answer(answer, _OPERATOR)

    def _release(self, name: str) -> None:
        store, signature = self._store, password_of(self._store, _QA, PASSWORD)
        self._answer_alarms()
        change_lot(store, store.lots.get(name), LotState.CLOSED, _QA)
        release_lot(store, MAKER, store.lots.get(name), _QA, print_certificate, signature=signature)
