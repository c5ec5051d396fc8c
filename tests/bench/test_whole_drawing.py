"""Every point and every size counts towards the verdict, each on both sides of its limit."""

import asyncio
from decimal import Decimal

import pytest

from simulators import Simulator, Wiring
from station.methods import parse_document
from station.model import ConflictError, InputError
from tests.support import examples
from tests.support.handy import handy_on
from tests.support.shipped import changed
from tests.support.typed import typing_on
from tests.support.workshop import until

WASHER = {"": "-0.020", "outside": "53.9"}


def wrong(record):
    found = [x.name for x in record.verdict.characteristics if x.decisive and not x.conforms]
    assert record.verdict.outcome == ("fail" if found else "pass"), record.verdict.reasons
    return found


async def test_one_point_of_a_wall_decides(store):
    async with typing_on(store) as desk:
        await desk.begin("30A34x30-wall", "thickness-1.970")
        for point, reading, fails in (
            ("line_1.1", "0.015", []),
            ("line_2.3", "0.014", ["wall_least"]),
            ("line_1.2", "0.030", []),
            ("line_2.1", "0.031", ["wall_greatest"]),
        ):
            assert wrong(await desk.part({"": "0.022", point: reading})) == fails


async def test_each_row_of_a_plan_decides(store):
    async with typing_on(store) as desk:
        await desk.begin("washer-32")
        for answers, fails in (
            ({"thickness.2": "0"}, []),
            ({"": "-0.005", "thickness.2": "0.001"}, ["thickness_max"]),
            ({"": "-0.04", "thickness.3": "-0.050"}, []),
            ({"": "-0.04", "thickness.3": "-0.051"}, ["thickness_min"]),
            ({"thickness.1": "-0.041"}, ["parallel"]),
            ({"outside": "53,75"}, []),
            ({"outside": "53,74"}, ["outside"]),
            ({"burrs": False}, ["burrs"]),
        ):
            assert wrong(await desk.part(WASHER | answers)) == fails


@pytest.mark.parametrize(("limits", "is_refused"), [({}, True), ({"lower": "-1"}, False)])
async def test_a_value_with_only_a_greatest_size_cannot_be_negative(store, limits, is_refused):
    roughness = {"name": "ra", "label": "Ra", "unit": "µm", "upper": "1.25", **limits}
    recipe = parse_document({"id": "p", "method": "inspection", "characteristics": [roughness]})
    async with typing_on(store, recipe) as desk:
        await desk.begin("p")
        cycle = asyncio.create_task(desk.bench.measure("olga"))
        await until(lambda: (doing := desk.bench.view().activity) and doing.question)
        question = desk.bench.view().activity.question.id
        if is_refused:
            with pytest.raises(InputError, match="cannot be right"):
                desk.bench.answer(question, "-0.6")
        desk.bench.answer(question, "0.6" if is_refused else "-0.6")
        assert (await cycle).verdict.outcome == "pass"


async def test_each_size_of_a_flange_decides(store):
    good = {"flange_thickness": "2.42", "flange_distance": "31.02", "flange_diameter": "82"}
    async with typing_on(store) as desk:
        await desk.begin("flanged-64-plates", "plates-35.95")
        for name, sizes in {
            "flange_thickness": ("2.399", "2.400", "2.450", "2.451"),
            "flange_distance": ("30.999", "31", "31.05", "31.051"),
            "flange_diameter": ("80.9", "81", "83", "83.1"),
        }.items():
            found = [wrong(await desk.part(good | {name: size})) for size in sizes]
            assert found == [[name], [], [], [name]]


async def test_refused_tooling_is_named_when_the_job_is_chosen(store):
    async with typing_on(store) as desk:
        store.documents.add([changed("plugs-30", go_plug_mm="30.003")], "test")
        with pytest.raises((InputError, ConflictError), match=r"plugs-30.*30\.003.*29\.997 to 30"):
            await desk.begin("30W34x30-plugs", "plugs-30")


@pytest.fixture
async def shop(store):
    with Simulator(speedup=examples.SPEEDUP, wiring=Wiring(channels=(1, 2, 3))) as simulator:
        async with handy_on(simulator, store, answer_timeout_s=2) as opened:
            yield opened


async def shell(shop, **answers):
    truthful = shop.hands.answer

    def answer():
        shop.hands.holding.answers.update(answers)
        truthful()

    shop.hands.answer = answer
    try:
        return await shop.part(0.5)
    finally:
        shop.hands.answer = truthful


async def test_each_figure_of_a_marine_shell_decides(shop):
    recipe = changed("marine-200-complete", drawing={"lining_unevenness_mm": "0.2"})
    shop.store.documents.add([recipe], "test")
    await shop.start(recipe.id)
    for answers, fails in (
        ({"parallelism": 0.030, "lining_least": 0.8, "lining_greatest": 1.0}, []),
        ({"parallelism": 0.031}, ["parallelism"]),
        ({"lining_least": 0.79, "lining_greatest": 0.9}, ["lining_least"]),
        ({"lining_least": 1.4, "lining_greatest": 1.51}, ["lining_greatest"]),
        ({"lining_least": 1.0, "lining_greatest": 1.21}, ["lining_unevenness"]),
        # 200 − 2 × wall − 187.793 may be 0.207 to 0.244.
        ({"wall_thickness": 6.0}, []),
        ({"wall_thickness": 5.982}, []),
        ({"wall_thickness": 5.981}, ["oil_clearance"]),
        ({"wall_thickness": 6.001}, ["wall_thickness", "oil_clearance"]),
        ({"pits_beyond": False}, ["pits_beyond"]),
    ):
        assert wrong(await shell(shop, **answers)) == fails, answers


async def test_parallelism_is_asked_under_the_load_and_stop_takes_the_load_off(shop):
    await shop.start("marine-200-complete")
    forces, stops = [], []

    def stop_instead():
        if (doing := shop.bench.view().activity) and doing.question and not forces:
            forces.append(shop.simulator.truth().force_n)
            stops.append(asyncio.create_task(shop.bench.stop("olga")))

    shop.hands.answer = stop_instead
    record = await shop.part(0.5)
    assert examples.near(Decimal(forces[0]), 23623, "120")
    assert record.verdict.outcome == "aborted"
    await asyncio.gather(*stops)
    await until(lambda: not shop.simulator.truth().loaded)
