"""Bushes of random true size, in every band, with tooling that is off its nominal size."""

import math
import random
from decimal import Decimal

import pytest

from simulators import Block, Bush, Mandrel
from station.audit import Audit
from tests.support import examples
from tests.support.workshop import workshop_on

# D_o, upper and lower deviation, width, wall, steel, material, and v from ISO 3547-2, table 3.
DRAWINGS = [
    (5.5, 0.055, 0.025, 6, 0.75, 0.5, "steel-plastic", 0.003),
    (6, 0.055, 0.025, 8, 1, None, "copper", 0.003),
    (10, 0.055, 0.025, 10, 1, 0.7, "steel-lead", 0.006),
    (12, 0.065, 0.030, 12, 1, 0.75, "steel-aluminium", 0.006),
    (23, 0.075, 0.035, 20, 1.5, 1.1, "steel-tin", 0.013),
    (34, 0.085, 0.045, 30, 2, 1.55, "steel-copper", 0.013),
    (80, 0.100, 0.055, 60, 2.5, None, "steel", 0.013),
    (85, 0.120, 0.070, 60, 2.5, 2.0, "steel-copper", 0.025),
    (125, 0.170, 0.100, 100, 2.5, 2.0, "steel-plastic", 0.025),
    (180, 0.225, 0.125, 100, 2.5, None, "copper", 0.025),
]
BUSHES_EACH = 101
ALLOWED_MM = 0.002


def documents(drawing, chance):
    nominal, upper, lower, width, wall, steel, material, reduction = drawing
    part = dict(
        zip(examples.PART, (nominal, upper, lower, width, wall, steel, material), strict=True)
    )
    marked = round(nominal + upper - reduction + chance.randint(-25, 25) / 1000, 3)
    tooling = examples.tooling(
        id=f"block-{nominal}",
        marked_diameter_mm=marked,
        block_diameter_mm=round(marked + chance.randint(1, 3) / 1000, 3),
        mandrel_diameter_mm=round(marked - chance.randint(1, 3) / 1000, 3),
        block_width_mm=width + 2,
        wear_limit_mm="0.007",
    )
    return examples.recipe(part, id=f"bush-{nominal}"), tooling


async def measure_lot(shop, drawing, chance):
    """Gives the error of each D_o, having checked each verdict against the true size."""
    nominal, upper, lower, width, wall, steel, material, reduction = drawing
    recipe, tooling = documents(drawing, chance)
    shop.store.documents.add([recipe, tooling], "test")
    shop.simulator.mount(Block(float(tooling.block_diameter_mm)))
    await shop.begin(recipe.id, tooling.id, lot=recipe.id)
    await shop.zero(Mandrel(float(tooling.mandrel_diameter_mm)))
    steel = {"steel": wall, "copper": 0}.get(material, steel)
    lowest_delta_z = -round(math.pi / 2 * (upper - lower) / 0.005) * 0.005
    force = float(shop.bench.view().setup.plan["checking_load_n"])
    for _ in range(BUSHES_EACH):
        size = nominal + chance.uniform(lower - 0.012, upper + 0.012)
        bush = Bush(size, width, steel, wall - steel, material)
        record = await shop.measure(bush)
        # What a perfect indicator would show in a perfect block, under the same load.
        delta_z = bush.lift_mm(nominal + upper - reduction, 20) - bush.yield_mm(force, math.inf)
        outside = max(delta_z, lowest_delta_z - delta_z)
        assert record.verdict.outcome.judged, record.verdict.reasons
        if abs(outside) > ALLOWED_MM:
            assert record.verdict.outcome == ("fail" if outside > 0 else "pass"), (size, record)
        yield examples.values(record)["outside_diameter"] - Decimal(size)


@pytest.mark.long
async def test_a_thousand_bushes(simulator, store):
    chance = random.Random(3547)
    async with workshop_on(
        simulator, store, check_after_parts=1000, settle_timeout_ms=5000
    ) as shop:
        errors = [e for drawing in DRAWINGS async for e in measure_lot(shop, drawing, chance)]
    worst = max(map(abs, errors))
    print(f"{len(errors)} bushes, worst error of D_o {worst:.4f} mm")
    assert len(errors) > 1000
    assert worst <= ALLOWED_MM
    assert list(Audit(store).findings()) == []
