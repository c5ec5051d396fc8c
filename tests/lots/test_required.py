"""A lot is not released until it has had every test that its drawing requires."""

import pytest

from station.model import ConflictError, LotDetails, NotFoundError
from station.quality import Catalogue, correct_lot, likely_jobs, scanned_job
from tests.support import examples
from tests.support.office import Office
from tests.support.shipped import changed
from tests.support.typed import typing_on

A, WALL, MASTER = examples.RECIPE_ID, "wall", "thickness-1.970"
GOOD = ("0.018", "0.020", "0.023", "0.025", "0.027")


def wall(**more):
    plain = {
        "id": WALL,
        "requires": [],
        "points_per_line": 1,
        "no_check_standard_reason": "A trial",
    }
    return changed("30A34x30-wall", **plain | more)


async def walls(store, count, recipe, **labels):
    async with typing_on(store, examples.recipe(), recipe) as desk:
        await desk.begin(WALL, MASTER, **labels)
        for number in range(count):
            await desk.part({"": GOOD[number % len(GOOD)]})
        await desk.end()


def loaded(office, count, **labels):
    office.begin(**labels)
    office.parts(count)
    office.zero()


def causes(office):
    return sorted(each.rule.cause for each in office.evaluation.open_findings)


def correct(office, *requires):
    correct_lot(office.store, office.lot, None, LotDetails(), "why", "quentin", requires=requires)


async def test_each_test_has_its_own_sample_and_the_lot_one_certificate(office):
    loaded(office, 20, quantity=20, requires=(WALL,))
    office.move("closed")
    assert causes(office) == ["test_missing"]
    with pytest.raises(ConflictError, match="wall is required"):
        office.move("released")
    office.move("open")

    # Of 20 parts, level II takes 5 at an AQL of 2.5.
    sampled = wall(sampling={"aql": "2.5"})
    await walls(office.store, 4, sampled)
    office.move("closed")
    with pytest.raises(ConflictError):
        office.move("released")
    office.move("open")
    await walls(office.store, 1, sampled)
    office.move("closed", "released", printed=True)
    text = office.report()
    for words in ("Δz", "Least wall", "AQL 2.5", "accepted: 20 of 20", "ISO 3547-2:1999"):
        assert words in text
    assert len(office.lot.summary.required) == 1


async def test_a_recipe_may_bring_its_requirement_with_it(store):
    office = Office(store, name="other")
    await walls(store, 3, wall(requires=[A]))
    office.name = "L1"
    assert office.lot.summary.still_to_do == [A]
    catalogue = Catalogue(store)
    assert (A, "L1") in [(x.recipe.id, x.given["lot"]) for x in likely_jobs(store, catalogue)]
    assert scanned_job(store, catalogue, "L1").recipe.id == A

    # With no quantity, as many parts are needed as the other test has passed.
    loaded(office, 2)
    assert office.lot.summary.still_to_do == [A]
    loaded(office, 1)
    office.move("closed", "released")


def test_only_a_correction_strikes_a_test_off(office):
    office.add(wall())
    loaded(office, 3, requires=(WALL,))
    loaded(office, 1)
    office.move("closed")
    with pytest.raises(ConflictError):
        office.answer("test_missing", "accept")
    with pytest.raises(NotFoundError):
        correct(office, "no such recipe")
    correct(office)
    assert causes(office) == []
    office.move("released")


def test_qa_may_add_a_test_to_a_closed_lot(office):
    office.add(wall())
    loaded(office, 3)
    office.move("closed")
    correct(office, A, WALL)
    assert (causes(office), office.lot.summary.lacking) == (["test_missing"], (WALL,))


async def test_a_recipe_chosen_by_mistake_requires_nothing(store):
    office = Office(store)
    await walls(store, 0, wall(requires=["washer-32"]))
    loaded(office, 3)
    office.move("closed", "released")
