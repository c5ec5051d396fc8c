"""Faults that no device reports: a wrong zero, reading or typed value passes a bad bush."""

import asyncio
from contextlib import contextmanager

from simulators import Fault, Quirks
from tests.support import examples

# About 0.008 beyond either limit of Δz.
LARGE, SMALL = 34.090, 34.0385


@contextmanager
def _quirk(shop, **quirks):
    shop.simulator.adjust(**quirks)
    yield
    shop.simulator.adjust(**{name: getattr(Quirks, name) for name in quirks})


async def _around(shop, fault):
    """On a bench's first lot, the fault may come before the ram's cross-check is learnt."""
    before = shop.chance.randint(0, 6)
    await shop.make_ready()
    await shop.good(before)
    await fault()
    await shop.good(7 - before)
    await shop.end()


async def bush_as_the_mandrel(shop):
    await shop.restart()
    shop.master = examples.bush(shop.chance.uniform(34.095, 34.12))
    await _around(shop, lambda: shop.part(LARGE))
    shop.master = examples.MANDREL
    await shop.restart()


async def dirt_that_gathers(shop):
    with _quirk(shop, dirt_mm=0):
        for check in range(8):
            shop.simulator.adjust(dirt_mm=0.0016 * check)
            await shop.zero()
            await shop.good(1)
        await shop.part(LARGE)
        await shop.end()
    await shop.restart()


async def noise_then_another_origin(shop):
    async def fault():
        shop.simulator.inject(Fault.GIBBERISH, seconds=3)
        await asyncio.sleep(3)
        shop.off_mm += 0.010
        await shop.part(SMALL)

    await _around(shop, fault)


async def slow_gateway(shop):
    async def fault():
        for _ in range(4):
            await shop.part(SMALL)

    with _quirk(shop, refresh_s=shop.chance.uniform(0.2, 0.5)):
        await _around(shop, fault)


async def nought_under_load(shop):
    """With the zero just above nought, that reads as a good bush."""

    async def fault():
        with _quirk(shop, nought_under_load=True):
            await shop.part(LARGE, tries=1)

    shop.off_mm += 0.012 - float((await _a_zero(shop)).readings["main"])
    await shop.restart()
    await _around(shop, fault)


async def _a_zero(shop):
    while not ((record := await shop.zero()) and record.verdict.zero):
        pass
    return record.verdict.zero


async def inches(shop):
    """Somebody switches it back once the bench has refused to work."""
    with _quirk(shop, scale=1 / 25.4):
        await shop.restart()
        if (record := await shop.zero()) and record.verdict.zero:
            await shop.part(33.95, tries=1)
    await shop.restart()
    await _around(shop, lambda: shop.part(SMALL))


async def wrong_scale(shop):
    """It counts only part of each millimetre, so that a small bush seems nearer to the mandrel."""
    with _quirk(shop, scale=shop.chance.uniform(0.2, 0.8)):
        await shop.restart()
        await shop.part(SMALL, tries=1)
        await shop.end()
    await shop.restart()


async def nought_in_every_hold(shop):
    with _quirk(shop, nought_under_load=True):
        await shop.restart()
        for size in (34.10, SMALL, 34.12):
            await shop.part(size, tries=1)
        await shop.end()
    await shop.restart()


async def freeze_that_heals_in_the_stroke(shop):
    async def fault():
        with _quirk(shop, frozen_under_load=True):
            await shop.part(SMALL, tries=1)

    await _around(shop, fault)


async def slipped_point(shop):
    """On a bench with a dial, a tenth of the reading is typed."""

    async def fault():
        shop.slips = True
        await shop.part(34.027)

    await _around(shop, fault)


OF_A_WIRED_GAUGE = (
    bush_as_the_mandrel,
    dirt_that_gathers,
    noise_then_another_origin,
    slow_gateway,
    nought_under_load,
    nought_in_every_hold,
    inches,
    wrong_scale,
    freeze_that_heals_in_the_stroke,
)
