import pytest

from station.methods import METHODS, set_up
from station.model import InputError
from tests.support.examples import codes
from tests.support.shipped import DOCUMENTS, RECIPES, changed, tooling_for


def figures(recipe, *keys):
    plan = set_up(recipe).plan
    return [str(plan[key]) for key in keys]


def test_every_method_has_an_example_with_tooling_that_fits():
    assert {DOCUMENTS[name].method for name in RECIPES} == set(METHODS) - {"rd31-acceptance"}
    for name in RECIPES:
        assert bool(tooling_for(name)) == bool(METHODS[DOCUMENTS[name].method].tooling), name


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        (
            "30A34x30-S3",
            ["Test ISO 3547-A", "= 34.072 mm", "9500 N", "0.000 and -0.065", "34.045 to 34.085"],
        ),
        (
            "30A34x30-rings",
            ["Test ISO 3547-B", "GO ring: 34.095", "NO GO ring: 34.045", "34.045 to 34.085"],
        ),
        ("30W34x30-plugs", ["Test ISO 3547-C", "34.013", "30.000 to 30.052", "30.000", "30.052"]),
        ("200A205x100-S3", ["Test ISO 3547-D", "205", "205.125 to 205.225"]),
    ],
)
def test_the_block_for_the_drawing(name, lines):
    for message, words in zip(set_up(DOCUMENTS[name]).plan.drawing_block, lines, strict=True):
        assert words in str(message)


CRUSH = ("checking_load_n", "frame_load_n", "crush_min_mm", "crush_max_mm")


def test_crush_by_method_b_takes_twice_the_load():
    # A_cal = 30 × (1.8 + 0.46/2) = 60.9 mm², and the loads are those of the standard's figures.
    assert figures(DOCUMENTS["shell-64-crush-a"], *CRUSH) == ["6000", "6000", "0.040", "0.075"]
    assert figures(DOCUMENTS["shell-64-crush-b"], *CRUSH) == ["6000", "12000", "0.040", "0.075"]
    assert figures(changed("shell-64-crush-b", drawing={"frame_load_n": 14000}), *CRUSH[:2]) == [
        "7000",
        "14000",
    ]
    plated = changed("shell-64-crush-a", part={"plated": True, "joint_faces_machined": False})
    assert figures(plated, "crush_max_mm") == ["0.085"]


def test_the_marine_check_value():
    marine = DOCUMENTS["marine-200-crush"]
    assert figures(marine, "reduced_thickness_mm", *CRUSH) == [
        "5.3689",
        "23623",
        "23623",
        "0.0571",
        "0.0886",
    ]
    assert figures(marine, "free_diameter_min_mm", "free_diameter_max_mm") == ["200.775", "201.550"]
    # 0.0011 and 0.0013 of a 188 mm journal.
    assert figures(marine, "oil_clearance_min_mm", "oil_clearance_max_mm") == ["0.207", "0.244"]
    assert figures(changed("marine-200-crush", part={"coated": True}), "wall_tolerance_mm") == [
        "0.030"
    ]


def test_the_eccentric_wall():
    assert figures(DOCUMENTS["shell-64-wall"], "wall_at_angle_min_mm", "wall_at_angle_max_mm") == [
        "2.254",
        "2.258",
    ]


def test_the_axial_load_is_a_newton_for_each_square_millimetre():
    assert figures(DOCUMENTS["flanged-64-load"], "checking_load_n", "width_tolerance_mm") == [
        "900",
        "0.12",
    ]


@pytest.mark.parametrize(
    ("name", "tables", "words"),
    [
        ("shell-64-crush-a", {"part": {"outside_diameter_mm": 501}}, "covers 0 to 500 mm"),
        ("shell-64-spread", {"part": {"outside_diameter_mm": 501}}, "covers 0 to 500 mm"),
        ("flanged-64-plates", {"part": {"outside_diameter_mm": 251}}, "covers 0 to 250 mm"),
        ("marine-200-complete", {"part": {"outside_diameter_mm": 501}}, "covers 40 to 500 mm"),
        ("marine-200-complete", {"part": {"outside_diameter_mm": 119}}, "1/20"),
        ("marine-200-complete", {"part": {"specific_load_mpa": 61}}, "at most 60"),
        ("marine-200-complete", {"part": {"material": "steel-lead"}}, "Choose one of steel-copper"),
        (
            "marine-200-complete",
            {"part": {"material": "steel-aluminium", "bearing": "small-end"}},
            "no oil clearance",
        ),
        ("shell-64-wall", {"part": {"outside_diameter_mm": 50, "plated": True}}, "by agreement"),
        ("shell-64-spread", {"part": {"spread_min_mm": 0}}, "more than 0"),
        (
            "shell-64-crush-b",
            {"drawing": {"checking_load_n": 6000, "frame_load_n": 6000}},
            "must be 12000",
        ),
        ("shell-64-crush-a", {"conditions": {"speed_mm_s": 5}}, "between"),
        ("30W34x30-plugs", {"part": {"wall_thickness_mm": 2}}, "never both"),
        ("30A34x30-rings", {"drawing": {"go_ring_mm": 34}}, "swapped"),
        ("30A34x30-rings", {"guard_band": True}, "no uncertainty study"),
        ("30A34x30-S3", {"characteristics": [{"name": "gap", "label": "x", "upper": 1}]}, "in use"),
        ("30A34x30-S3", {"characteristics": [{"name": "x", "label": "x"}]}, "needs a limit"),
    ],
)
def test_refusals(name, tables, words):
    with pytest.raises(InputError, match=words):
        changed(name, **tables)


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("30A34x30-rings", {"go_ring_mm": "34.099"}, "tooling_size"),
        ("30A34x30-rings", {"width_mm": 29}, "tooling_width"),
        ("30W34x30-plugs", {"no_go_plug_mm": "30.056"}, "tooling_size"),
        ("shell-64-crush-a", {"master_load_n": 6500}, "master_load"),
        ("shell-64-crush-a", {"block_diameter_mm": 65}, "tooling_size"),
        ("flanged-64-plates", {"plate_gap_mm": 36}, "tooling_size"),
    ],
)
def test_unfit_tooling(name, changes, code):
    assert codes(set_up(DOCUMENTS[name], changed(tooling_for(name), **changes)).plan.unfit) == [
        code
    ]
