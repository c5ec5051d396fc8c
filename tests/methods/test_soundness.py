"""A recipe must hold the part to its limits. Sizes that would pass come from the simulator."""

import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulators import Bush
from station.bench import State
from station.methods import admit_recipe, parse_recipe, set_up
from station.model import FIRST_JUDGEMENT, JUDGEMENT, ConflictError, InputError, JobChosen
from tests.support import examples
from tests.support.office import Office
from tests.support.shipped import CONTENT, RECIPES, changed
from tests.support.workshop import workshop_on

LARGE = {"outside_diameter_mm": 100, "upper_deviation_mm": "0.120", "lower_deviation_mm": "0.070"}


def content(part=None, **more):
    return {
        "id": examples.RECIPE_ID,
        "method": "iso3547-a",
        "part": examples.PART | (part or {}),
    } | more


@pytest.mark.parametrize(
    ("recipe", "refusal"),
    [
        (content(drawing={"delta_z_lower_mm": "-0.65"}), "33.671 to 34.085 mm would pass"),
        (content(drawing={"delta_z_lower_mm": 0, "delta_z_upper_mm": "0.065"}), "to 34.127 mm"),
        (content(LARGE, options={"elastic_reduction": "iso12307-1"}), "allows 100.070 to 100.120"),
        (content(drawing={"elastic_reduction_mm": "0.13"}), "would pass"),
        (content(drawing={"checking_load_n": 9.5}), "4750 to 19000 would do"),
        (content(drawing={"checking_load_n": 17000}), "to 34.096 mm would pass"),
        (content(drawing={"checking_load_n": "12,500"}, drawing_reason="So"), "two ways"),
        (content(drawing={"load_tolerance_percent": "7.5"}), "at most 2.25"),
    ],
)
def test_test_a_refuses(recipe, refusal):
    with pytest.raises(InputError, match=refusal):
        admit_recipe(recipe)


@pytest.mark.parametrize(
    ("name", "drawing"),
    [
        ("30A34x30-rings", {"go_ring_mm": "34.95"}),
        ("30A34x30-rings", {"no_go_ring_mm": "34.0045"}),
        ("30W34x30-plugs", {"gauge_tolerance_mm": "0.03"}),
        ("shell-64-crush-b", {"crush_max_mm": "0.75"}),
        ("shell-64-crush-b", {"frame_load_n": 1400}),
        ("shell-64-wall", {"wall_tolerance_mm": "0.08"}),
        ("marine-200-complete", {"crush_min_mm": "0.006"}),
        ("marine-200-complete", {"free_diameter_max_mm": "210.5"}),
        ("marine-200-complete", {"lining_min_mm": "0.08"}),
        ("marine-200-complete", {"lining_max_mm": 15}),
    ],
)
def test_every_other_method_refuses_a_slipped_point_unless_there_is_a_reason(name, drawing):
    with pytest.raises(InputError, match="or give drawing_reason"):
        changed(name, drawing=drawing)
    assert set_up(changed(name, drawing=drawing, drawing_reason="Agreed")).departures


def test_no_example_needs_a_reason():
    assert [name for name in RECIPES if set_up(parse_recipe(CONTENT[name])).objections] == []


@given(
    st.integers(4, 180),
    st.integers(3, 100),
    st.sampled_from(["0.020", "0.033", "0.040", "0.070"]),
    st.sampled_from(["nearest", "up"]),
)
def test_the_standards_own_values_are_never_refused(size, width, tolerance, rounding):
    part = {"outside_diameter_mm": size, "width_mm": width, "lower_deviation_mm": "0.025"}
    part |= {"upper_deviation_mm": Decimal("0.025") + Decimal(tolerance)}
    part |= {"wall_thickness_mm": 1, "steel_thickness_mm": "0.7"}
    admit_recipe(content(part, options={"load_rounding": rounding}))


def test_what_is_admitted_passes_no_bush_that_is_clearly_out():
    admitted = []

    @given(
        st.decimals("34.040", "34.100", places=3) | st.none(),
        st.decimals("0.004", "0.030", places=3) | st.none(),
        st.integers(5000, 18000) | st.none(),
        st.decimals("-0.100", "-0.050", places=3) | st.none(),
    )
    def try_drawing(block, reduction, load, lower):
        keys = ("block_diameter_mm", "elastic_reduction_mm", "checking_load_n", "delta_z_lower_mm")
        try:
            drawing = dict(zip(keys, (block, reduction, load, lower), strict=True))
            plan = set_up(admit_recipe(content(drawing=drawing))).plan
        except InputError:
            return
        admitted.append(drawing)
        for size in (34.045 - 0.005, 34.085 + 0.004):
            bush = Bush(size, 30, 1.55, 0.45, "steel-copper")
            lift = bush.lift_mm(float(plan["block_diameter_mm"]), 20)
            delta_z = lift - bush.yield_mm(float(plan["checking_load_n"]), math.inf)
            assert not plan.limits[0].admits(Decimal(delta_z))

    try_drawing()
    assert any(value for drawing in admitted for value in drawing.values())


@pytest.mark.parametrize(
    ("judgement", "limits"), [(FIRST_JUDGEMENT, ("-0.080", "0")), (JUDGEMENT, ("-0.100", "-0.020"))]
)
def test_the_limits_follow_a_stated_block(judgement, limits):
    # The computed block is 100.095, and π/2 × 0.013 is 0.020.
    recipe = admit_recipe(content(LARGE, drawing={"block_diameter_mm": "100.108"}))
    limit = set_up(recipe, judgement=judgement).plan.limits[0]
    assert (limit.lower, limit.upper) == tuple(map(Decimal, limits))


@pytest.mark.parametrize(
    ("judgement", "correction"), [(FIRST_JUDGEMENT, "-0.020"), (JUDGEMENT, "-0.001")]
)
def test_the_correction_belongs_to_the_tooling(judgement, correction):
    recipe = parse_recipe(content(drawing={"correction_mm": "-0.020"}))
    plan = set_up(recipe, examples.tooling(), judgement=judgement).plan
    assert plan["correction_mm"] == Decimal(correction)


def test_up_to_150_mm_a_recipe_only_tightens_the_rigs_limits():
    agreed = {"uncertainty_limit_mm": "0.05", "comparability_limit_mm": "0.002"}
    limits = set_up(parse_recipe(content(LARGE, drawing=agreed))).plan.rig_limits
    assert (limits.uncertainty_mm, limits.comparability_mm) == (Decimal("0.010"), Decimal("0.002"))


def test_the_record_and_the_certificate_carry_the_reason(store):
    said = {"drawing": {"delta_z_lower_mm": "-0.090"}, "drawing_reason": "Note 4 of the drawing"}
    office = Office(store, admit_recipe(content(**said)))
    assert "Note 4 of the drawing" in str(office.part().verdict.notes[0])
    assert office.findings == [("unverified", 1)]
    for words in ("34.028 to 34.085 mm would pass", "Note 4 of the drawing"):
        assert words in office.certificate()


async def test_a_stored_recipe_opens_but_measures_nothing_until_it_is_corrected(simulator, store):
    office = Office(store, examples.recipe(id="old", drawing={"delta_z_lower_mm": "-0.65"}))
    office.part("0.700")
    assert office.findings == [("unsound_recipe", 1)]
    assert store.journal.latest(JobChosen).job.recipe.id == "old"
    async with workshop_on(simulator, store) as shop:
        shop.temperatures("21", "21")
        await shop.zero(), await shop.zero()  # It is not where the stored one was.
        await shop.blocked_by("unsound_drawing")
        with pytest.raises(ConflictError, match="would pass"):
            await shop.begin("old", lot="L2")
        store.documents.add([examples.recipe(id="old")], "quentin")
        await shop.make_ready(recipe="old")
        assert shop.bench.view().state is State.READY


@pytest.mark.parametrize("name", ["shell-64-crush-a", "shell-64-crush-b"])
def test_a_least_crush_height_under_drawing_must_be_that_of_the_part(name):
    """The part's is 0.040, with a tolerance of 0.035."""

    def admit(least):
        recipe = CONTENT[name] | {"part": CONTENT[name]["part"] | {"crush_min_mm": "0.040"}}
        return admit_recipe(recipe | {"drawing": {"crush_min_mm": least}})

    for least in ("0.004", "-0.04", "0.037", "0.058", "0.4"):
        with pytest.raises(InputError, match=r"the drawing allows 0\.040 to 0\.075"):
            admit(least)
    assert [str(admit(x).drawing.crush_min_mm) for x in ("0.038", "0.057")] == ["0.038", "0.057"]


@pytest.mark.parametrize(
    ("part", "remarks"),
    [({}, 0), ({"upper_deviation_mm": "0.85"}, 1), ({"width_mm": 300}, 1), ({"width_mm": 60}, 0)],
)
def test_a_slipped_point_in_the_parts_own_sizes_is_remarked_on(part, remarks):
    assert examples.codes(set_up(examples.recipe(part)).advice).count("implausible") == remarks
