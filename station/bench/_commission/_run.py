"""Runs the acceptance test from end to end, with the rig supervised as in production."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

from station import __version__
from station.bench._commission import _measuring, _safety, _signalling
from station.bench._commission._findings import not_done
from station.bench._commission._guide import GaveUpError, Guide
from station.bench._commission._trial import Trial
from station.bench._devices._rig import Rig
from station.bench._devices._watch import Watch
from station.bench._devices._wiring import Wiring
from station.bench._jobs._commissioned import serial_numbers
from station.bench._wake import Signal
from station.model import Commissioned, Device, InputError, Procedure, RigCheck, Rules, UnderLoad

_FIRST_CONTACT_S = 2
_Result = TypeVar("_Result")


async def commission(
    wiring: Wiring,
    rules: Rules,
    step: UnderLoad,
    guide: Guide,
    keep: Callable[[Commissioned], None],
    patience_s: float = 60,
    devices: Iterable[Device] = (),
) -> Commissioned:
    """`keep` gets the report however the test ends, once the load has been released.

    `devices` are those that are registered.
    """
    async with _watched(wiring) as rig:
        for problem in rig.lacks(Procedure(_measuring.PUT_SCRAP, (step,))):
            raise InputError(problem)
        assert rig.supervisor, "a rig without a frame was refused above"
        rig.supervisor.expect(step.load, rules)
        trial = Trial(rig, rig.supervisor, guide, step.load, step.reads[0], rules, patience_s)
        titles = (
            *_measuring.TITLES,
            *_safety.titles(rig.supervisor.kind),
            *_signalling.titles(wiring.io),
        )
        found: dict[str, RigCheck] = {}

        async def conclude() -> Commissioned:
            still_on = await _safety.load_left_on(trial)
            for check in still_on:
                guide.report(check)
            skipped = [not_done(title) for title in titles if title not in found]
            report = Commissioned(
                frame=trial.supervisor.kind,
                indicator=step.reads[0].indicator,
                load_n=step.load.force_n,
                software=__version__,
                checks=(*found.values(), *skipped, *still_on),
                settings=wiring.digest(trial.read.indicator),
                wiring=wiring.chief_settings(trial.read.indicator),
                devices=serial_numbers(devices, trial.read.indicator),
            )
            await asyncio.to_thread(keep, report)
            return report

        try:
            with suppress(GaveUpError):
                for part in (_measuring.measuring, _safety.safety, _signalling.signalling):
                    async for check in part(trial):
                        found[check.title] = check
                        guide.report(check)
        finally:
            report = await _to_its_end(conclude())
    return report


async def _to_its_end(work: Coroutine[Any, Any, _Result]) -> _Result:
    """Ignores cancellation: even after Stop, the rig must be left safe and the report stored."""
    task = asyncio.create_task(work)
    while not task.done():
        with suppress(asyncio.CancelledError):
            await asyncio.wait([task])
    return task.result()


@asynccontextmanager
async def _watched(wiring: Wiring) -> AsyncIterator[Rig]:
    rig = Rig(wiring, Signal())

    def idle() -> bool:
        return rig.supervisor is None or rig.supervisor.is_open

    watch = Watch(rig, idle, polled=lambda: None, ended=lambda _: None)
    watch.begin()
    try:
        await rig.first_contact(_FIRST_CONTACT_S)
        yield rig
    finally:
        await _to_its_end(watch.end())
