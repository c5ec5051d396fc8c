"""Faults that no device reports: a wrong zero, reading or typed value passes a bad part.

Each plays one lot, with parts that the fault alone would pass, down to the barely bad.
"""

import asyncio
from contextlib import contextmanager
from functools import partial

from simulators import Block, Fault, Mandrel, Moment, Quirks
from tests.support.workshop import until

# What a bush of the worked example deflects under its load, and creeps.
DEFLECTION_MM, CREEP_MM = 0.020, 0.003


@contextmanager
def _quirk(shop, **quirks):
    shop.simulator.adjust(**quirks)
    try:
        yield
    finally:
        shop.simulator.adjust(**{name: getattr(Quirks, name) for name in quirks})


async def _bad(shop, error_mm, count=2, tries=1):
    for _ in range(count):
        await shop.part(shop.hidden_by(error_mm), tries)


async def _around(shop, fault):
    """On a bench's first lot, the fault may come before anything is learnt."""
    before = shop.chance.randint(0, 3)
    await shop.make_ready()
    await shop.good(before)
    await fault()
    await shop.good(3 - before)
    await shop.end()


def _dirt(shop, mm, stays=False):
    """It comes off when the page has the mandrel cleaned, unless the operator is careless.

    Nobody is while a check standard is made, since QA signs for that.
    """
    shop.simulator.adjust(dirt_mm=mm)
    wipe = partial(shop.simulator.adjust, dirt_mm=0)
    if not (stays and shop.bench.view().job.standard):
        shop.clean = wipe
    return wipe


async def dirt_from_the_first_zero(shop):
    dirt = shop.chance.uniform(0.002, 0.03)
    wipe = _dirt(shop, dirt, stays=shop.chance.random() < 0.5)
    try:
        await _around(shop, partial(_bad, shop, -dirt))
    finally:
        wipe()


async def dirt_while_the_indicator_is_off(shop):
    await shop.good(2)
    await shop.zero()
    await shop.night()
    await dirt_from_the_first_zero(shop)


async def dirt_in_mid_lot(shop):
    await shop.good(2)
    await shop.zero()
    _dirt(shop, dirt := shop.chance.uniform(0.002, 0.012))
    await shop.zero()
    await _bad(shop, -dirt)
    await shop.end()


async def dirt_that_gathers(shop):
    await shop.good(1)
    step = shop.chance.uniform(0.0005, 0.002)
    for check in range(1, 8):
        _dirt(shop, step * check)
        await shop.zero()
        await _bad(shop, -step * check, count=1)
    await shop.end()


async def knocked_indicator(shop):
    async def fault():
        knock = shop.chance.choice([-1, 1]) * shop.chance.uniform(0.002, 0.02)
        shop.off_mm += knock
        await _bad(shop, knock)

    await _around(shop, fault)


async def part_as_the_master(shop):
    """After a restart, so that the zero before says nothing."""
    off_mm = shop.chance.choice([-1, 1]) * shop.chance.uniform(0.003, 0.04)
    await shop.night()
    shop.master = shop.piece((0.052 if shop.days.shells else -0.001) + off_mm)
    await _around(shop, partial(_bad, shop, -off_mm))


async def wrong_size_in_the_toolings_file(shop):
    off_mm = shop.chance.uniform(0.003, 0.015)
    await shop.night()
    shop.master = Mandrel(shop.master.diameter_mm - off_mm)
    await _around(shop, partial(_bad, shop, off_mm))


async def worn_block(shop):
    wear_mm = shop.chance.uniform(0.005, 0.03)
    await shop.night()
    shop.simulator.mount(Block(shop.block.bore_mm + wear_mm))
    try:
        await _around(shop, partial(_bad, shop, -0.571 * wear_mm))
    finally:
        shop.simulator.mount(shop.block)


async def force_sensor_reads_wrong(shop):
    shown = shop.chance.choice([0.6, 0.75, 1.4, 2.0])
    await shop.night()
    with _quirk(shop, force_scale=shown):
        await _around(shop, partial(_bad, shop, DEFLECTION_MM * (1 - 1 / shown)))


async def wrong_scale(shop):
    """It counts only part of each millimetre, so that a small bush seems nearer to the mandrel."""
    scale = shop.chance.choice([1 / 25.4, 0.2, 0.5, 0.75])
    with _quirk(shop, scale=scale):
        await shop.night()
        await _around(shop, partial(_bad, shop, min(0.03, 0.065 * (1 / scale - 1))))


async def reversed_indicator(shop):
    with _quirk(shop, reversed=True):
        await shop.night()
        await _around(shop, partial(_bad, shop, -0.03))


async def noise_then_another_origin(shop):
    async def fault():
        shop.simulator.inject(Fault.GIBBERISH, seconds=3)
        await asyncio.sleep(3)
        shop.off_mm += 0.012
        await _bad(shop, 0.012, tries=3)

    await _around(shop, fault)


async def slow_gateway(shop):
    """It may be slower than any that the bench allows for, and turn slow after commissioning."""

    async def fault():
        with _quirk(shop, refresh_s=shop.chance.choice([0.3, 0.6, 1.0, 1.4, 2.2])):
            await _bad(shop, 0.012, count=5)

    await _around(shop, fault)


async def nought_under_load(shop):
    """With the zero just above nought, that reads as a good bush. It may last from then on."""

    async def fault():
        with _quirk(shop, nought_under_load=True):
            await _bad(shop, shop.chance.choice([-0.02, 0.02]))
            if shop.chance.random() < 0.5:
                await shop.end()

    await shop.make_ready()
    record = await shop.zero()
    if record and record.verdict.zero:
        shop.off_mm += 0.030 - float(record.verdict.zero.readings["main"])
    await shop.restart()
    await shop.good(1)
    await fault()
    if shop.bench.view().job:
        await shop.end()


async def freeze_as_the_load_is_reached(shop):
    await _freeze_in_one_stroke(shop, Moment.HOLDING, CREEP_MM)


async def freeze_at_first_contact(shop):
    await _freeze_in_one_stroke(shop, Moment.BUILDING, DEFLECTION_MM)


async def _freeze_in_one_stroke(shop, moment, hides_mm):
    """It thaws as the frame opens."""

    async def thaw():
        truth = shop.simulator.truth
        await until(lambda: Fault.FROZEN in truth().fired and truth().open)
        shop.simulator.heal()

    async def fault():
        for _ in range(3):
            await shop.make_ready()
            shop.simulator.inject(Fault.FROZEN, moment)
            thawing = asyncio.create_task(thaw())
            await _bad(shop, hides_mm, count=1)
            thawing.cancel()
            shop.simulator.heal()

    await _around(shop, fault)


async def freeze_in_every_stroke(shop):
    async def fault():
        with _quirk(shop, frozen_under_load=True):
            await _bad(shop, DEFLECTION_MM)

    await _around(shop, fault)


async def slipped_point(shop):
    """On a bench with a dial and a ram, a tenth of the reading is typed."""

    async def fault():
        shop.slips = True
        await shop.part(-0.09)

    await _around(shop, fault)


# A check standard that is made under one of these is as wrong as the bench, unless QA looks.
OF_THE_REFERENCES = (wrong_size_in_the_toolings_file, worn_block, force_sensor_reads_wrong)
OF_THE_ZERO = (
    dirt_from_the_first_zero,
    dirt_while_the_indicator_is_off,
    dirt_in_mid_lot,
    dirt_that_gathers,
    knocked_indicator,
    part_as_the_master,
    wrong_scale,
    reversed_indicator,
)
OF_SHELLS = (knocked_indicator, part_as_the_master)
OF_THE_WIRES = (
    noise_then_another_origin,
    slow_gateway,
    nought_under_load,
    freeze_as_the_load_is_reached,
    freeze_at_first_contact,
    freeze_in_every_stroke,
)
