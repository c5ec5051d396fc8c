from datetime import date
from decimal import Decimal

import pytest

from station.judgement import tooling_problems
from station.methods import set_up
from station.model import InputError
from tests.support.examples import codes, recipe, tooling


def test_the_worked_example():
    plan = set_up(recipe(), tooling()).plan
    assert {figure.key: str(figure.value) for figure in plan.figures} == {
        "elastic_reduction_mm": "0.013",
        "block_diameter_mm": "34.072",
        "reduced_area_mm2": "53.25",
        "exact_load_n": "9377",
        "checking_load_n": "9500",
        "load_tolerance_percent": "0.75",
        "delta_z_lower_mm": "-0.065",
        "delta_z_upper_mm": "0.000",
        "correction_mm": "-0.001",
    }


def test_the_drawing_beats_the_calculation_and_what_follows_uses_it():
    plan = set_up(recipe(drawing={"checking_load_n": 11000})).plan
    load = next(figure for figure in plan.figures if figure.key == "checking_load_n")
    assert (load.value, load.computed) == (11000, 9500)
    assert plan["load_tolerance_percent"] == Decimal("0.5")
    assert plan.part.loads[0].force_n == 11000
    assert codes(plan.advice) == ["load_biases_diameter"]


def test_options():
    options = {"elastic_reduction": "iso12307-1", "load_rounding": "up"}
    plan = set_up(recipe({"width_mm": 29}, options=options)).plan
    assert plan["block_diameter_mm"] == Decimal("34.073")
    assert plan["checking_load_n"] == 9500  # from 9064


def test_small_bushes_are_pointed_to_test_b():
    small = {"outside_diameter_mm": 10, "wall_thickness_mm": 1, "steel_thickness_mm": "0.7"}
    assert "prefer_test_b" in codes(set_up(recipe(small)).plan.advice)


@pytest.mark.parametrize(
    ("part", "more", "words"),
    [
        ({"steel_thickness_mm": "2.5"}, {}, "steel_thickness_mm .2.5. must be less"),
        ({"lower_deviation_mm": "0.1"}, {}, "lower_deviation_mm .* swapped"),
        ({"outside_diameter_mm": "180.5"}, {}, "180 mm. Use test D"),
        ({"upper_deviation_mm": 85}, {}, "deviations in mm"),
        ({"wall_thickness_mm": 17}, {}, "half of outside_diameter_mm"),
        ({"material": "copper"}, {}, "Leave out steel_thickness_mm"),
        ({"steel_thickness_mm": None}, {}, "needs steel_thickness_mm"),
        ({"width_mm": 0}, {}, "part.width_mm: .* more than 0"),
        ({"width_mm": "nan"}, {}, "part.width_mm: .* not a number"),
        ({"width_mm": True}, {}, "part.width_mm: .* not a number"),
        ({"widht_mm": 30}, {}, "part.widht_mm. Did you mean width_mm"),
        ({"material": "wood"}, {}, "part.material: Choose one of 'steel'"),
        ({}, {"drawing": {"delta_z_lower_mm": "0.065"}}, "delta_z_lower_mm .* swapped"),
        ({}, {"method": "iso3547-aa"}, "Did you mean iso3547-a"),
    ],
)
def test_impossible_recipes_are_refused_by_name(part, more, words):
    with pytest.raises(InputError, match=words):
        recipe(part, **more)


def sized(marked, block, mandrel):
    return {
        "marked_diameter_mm": marked,
        "block_diameter_mm": block,
        "mandrel_diameter_mm": mandrel,
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (sized("34.102", "34.102", "34.102"), []),
        (sized("34.103", "34.103", "34.103"), ["tooling_size"]),
        (sized("34.041", "34.041", "34.041"), ["tooling_size"]),
        (sized("34.072", "34.077", "34.069"), []),
        (sized("34.072", "34.078", "34.072"), ["tooling_worn"]),
        (sized("34.072", "34.072", "34.066"), ["tooling_worn"]),
        (sized("34.072", "34.077", "34.068"), ["tooling_clearance"]),
        (sized("34.072", "34.072", "34.073"), ["tooling_worn", "tooling_clearance"]),
        ({"block_width_mm": 32, "mandrel_width_mm": 37}, []),
        ({"block_width_mm": "31.9"}, ["tooling_width"]),
        ({"mandrel_width_mm": 39}, ["tooling_width"]),
        ({"calibration_due": "2026-03-01"}, []),
        ({"calibration_due": "2026-02-28"}, ["calibration_overdue"]),
    ],
)
def test_tooling_fitness(changes, expected):
    setup = set_up(recipe(), tooling(**changes))
    assert codes(tooling_problems(setup, date(2026, 3, 1))) == expected


def test_wear_above_150_mm_must_be_agreed():
    large, sizes = recipe({"outside_diameter_mm": 160}), sized("160.06", "160.068", "160.06")
    assert codes(set_up(large, tooling(**sizes)).plan.unfit) == ["tooling_wear_unstated"]
    assert set_up(large, tooling(**sizes, wear_limit_mm="0.008")).plan.unfit == ()
