"""Each limit of tooling, from both sides. The sizes are the standards', or ISO 286-1's."""

from decimal import Decimal

import pytest

from station.methods import admit_recipe, serving, set_up
from station.model import InputError
from tests.support import examples
from tests.support.examples import codes
from tests.support.shipped import CONTENT, DOCUMENTS, changed

HAIR = Decimal("0.0001")


def fits(recipe, tooling, **sizes):
    recipe = DOCUMENTS[recipe] if isinstance(recipe, str) else recipe
    return not set_up(recipe, changed(tooling, **sizes)).plan.unfit


def holds_to(recipe, tooling, key, least, most, **others):
    sizes = (Decimal(least) - HAIR, Decimal(least), Decimal(most), Decimal(most) + HAIR)
    found = [fits(recipe, tooling, **{key: size}, **others) for size in sizes]
    return found == [False, True, True, False]


@pytest.mark.parametrize(
    ("recipe", "tooling", "key", "least", "most"),
    [
        ("30W34x30-plugs", "plugs-30", "ring_mm", "34.013", "34.016"),
        ("30W34x30-plugs", "plugs-30", "go_plug_mm", "29.997", "30.000"),
        ("30W34x30-plugs", "plugs-30", "no_go_plug_mm", "30.049", "30.052"),
        ("30W34x30-gauge", "bore-30", "ring_mm", "34.013", "34.016"),
        ("30A34x30-rings", "rings-34", "no_go_ring_mm", "34.043", "34.047"),
        ("marine-200-crush", "block-200", "block_diameter_mm", "200.000", "200.029"),
        ("marine-200-complete", "block-200", "block_diameter_mm", "200.000", "200.029"),
        ("shell-64-crush-a", "block-64", "block_diameter_mm", "64.014", "64.024"),
        ("shell-64-crush-b", "block-64", "block_diameter_mm", "64.014", "64.024"),
        ("flanged-64-plates", "plates-35.95", "gauge_block_mm", "30.990", "31.000"),
    ],
)
def test_a_size_of_tooling_is_held_to_its_band(recipe, tooling, key, least, most):
    assert holds_to(recipe, tooling, key, least, most)


@pytest.mark.parametrize(
    ("size", "it3_um"),
    [(3, "2"), (10, "2.5"), (12, "3"), (18, "3"), (20, "4"), (50, "4"), (80, "5"), (125, "8")],
)
def test_rings_are_made_to_js3(size, it3_um):
    go, no_go, half = size + Decimal("0.095"), size + Decimal("0.045"), Decimal(it3_um) / 2000
    rings = {"go_ring_mm": go, "no_go_ring_mm": no_go}
    recipe = changed("30A34x30-rings", part={"outside_diameter_mm": size}, drawing=rings)
    assert holds_to(recipe, "rings-34", "go_ring_mm", go - half, go + half, no_go_ring_mm=no_go)


@pytest.mark.parametrize(
    "stated", [{"ring_tolerance_mm": "0.004"}, {"gauge_tolerance_mm": "0.004"}]
)
def test_a_drawing_may_state_the_rings_tolerance(stated):
    recipe = changed("30A34x30-rings", drawing=stated)
    assert holds_to(recipe, "rings-34", "go_ring_mm", "34.091", "34.099")


@pytest.mark.parametrize(
    ("recipe", "tooling", "stated", "least", "most"),
    [
        ("shell-64-crush-a", "block-64", "64.000", "63.995", "64.005"),
        ("marine-200-crush", "block-200", "200.050", "200.040", "200.060"),
    ],
)
def test_a_drawing_may_state_d_ch(recipe, tooling, stated, least, most):
    recipe = changed(recipe, drawing={"block_diameter_mm": stated})
    assert set_up(recipe).plan["block_diameter_mm"] == Decimal(stated)
    assert holds_to(recipe, tooling, "block_diameter_mm", least, most)


def admitted(name, **drawing):
    try:
        admit_recipe(CONTENT[name] | {"drawing": drawing})
    except InputError:
        return False
    return True


def test_a_stated_d_ch_or_area_must_be_near_the_computed_one():
    sizes = ("63.918", "63.919", "64.119", "64.120")
    found = [admitted("shell-64-crush-a", block_diameter_mm=size) for size in sizes]
    assert found == [False, True, True, False]
    # A_cal works out at 60.9.
    found = [admitted("shell-64-crush-a", reduced_area_mm2=x) for x in (30, 33, 66, 68)]
    assert found == [False, True, True, False]


def test_a_stated_area_gives_the_load():
    # 6000 × 45 / 34.072 = 7924, and 100 × 50.
    bush = examples.recipe(drawing={"reduced_area_mm2": 45})
    shell = changed("shell-64-crush-a", drawing={"reduced_area_mm2": 50})
    assert [set_up(x).plan["checking_load_n"] for x in (bush, shell)] == [8000, 5000]


@pytest.mark.parametrize(
    ("recipe", "tooling", "sizes"),
    [
        ("30W34x30-plugs", "plugs-30", {"ring_mm": "34.010", "go_plug_mm": "30.003"}),
        ("30A34x30-rings", "rings-34", {"go_ring_mm": "34.098"}),
        ("marine-200-complete", "block-200", {"block_diameter_mm": "199.950"}),
        ("shell-64-crush-a", "block-64", {"block_diameter_mm": "64.000"}),
    ],
)
def test_tooling_just_outside_the_standards_limits_is_unfit(recipe, tooling, sizes):
    assert not fits(recipe, tooling, **sizes)


def test_flanges_need_their_block_only_where_their_distance_is_given():
    assert not fits("flanged-64-plates", "plates-35.95", gauge_block_mm=None)
    plain = changed("flanged-64-plates", part={"flange_distance_mm": None})
    assert fits(plain, "plates-35.95", gauge_block_mm=None)


def test_advice_takes_the_place_of_silence():
    def advice(recipe):
        return codes(set_up(recipe).plan.advice)

    solid = {"material": "copper", "steel_thickness_mm": None}
    assert advice(changed("shell-64-crush-a", part=solid)) == ["not_steel_backed"]
    assert advice(DOCUMENTS["shell-64-crush-a"]) == []
    tapes = (changed("200A205x100-S3", part={"outside_diameter_mm": x}) for x in (120, 121))
    assert list(map(advice, tapes)) == [["prefer_test_a"], []]


def test_a_stated_marine_load_needs_no_specific_load():
    part = {"specific_load_mpa": None}
    recipe = changed("marine-200-crush", part=part, drawing={"checking_load_n": 24000})
    assert set_up(recipe).plan["checking_load_n"] == 24000
    with pytest.raises(InputError, match="specific_load_mpa"):
        changed("marine-200-crush", part=part)


def test_stock_that_could_serve_comes_with_its_correction():
    def pair(name, marked, block, mandrel):
        sizes = {"block_diameter_mm": block, "mandrel_diameter_mm": mandrel}
        return changed(examples.TOOLING_ID, id=name, marked_diameter_mm=marked, **sizes)

    # The second example of ISO 12307-1, 8.3, and pairs on both sides of its 0.03.
    recipe = examples.recipe(
        part=examples.PART | {"outside_diameter_mm": 20, "upper_deviation_mm": "0.075"}
    )
    stock = [
        pair("too far", "20.030", "20.031", "20.029"),
        pair("far", "20.030", "20.032", "20.030"),
        pair("example", "20.050", "20.052", "20.048"),
        DOCUMENTS["rings-34"],
    ]
    found = [(each.id, str(correction)) for each, correction in serving(recipe, stock)]
    assert found == [("example", "-0.020"), ("far", "-0.049")]
