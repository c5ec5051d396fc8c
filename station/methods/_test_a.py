"""ISO 3547-2, test A: the outside diameter of a wrapped bush in a checking block."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Literal, Self

from pydantic import model_validator
from pydantic.json_schema import SkipJsonSchema

from station.methods._checking_block import BlockAndMandrel
from station.methods._drawing import Diameter, Section, designation, load_tolerance, stated
from station.methods._master import COPPER_EXPANSION, STEEL_EXPANSION, calibration
from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._standards import ISO_3547_2, ISO_12307_1
from station.model import (
    AS_A_STEP,
    Climate,
    Contribution,
    Figure,
    Frozen,
    Influences,
    InputError,
    Limit,
    Load,
    Message,
    Number,
    Plan,
    Positive,
    Procedure,
    Read,
    Recipe,
    RigLimits,
    Size,
    UnderLoad,
    Window,
    require_order,
    say,
    term,
    trimmed,
)
from station.standards import HALF_PI, MICROMETRE, Material, iso3547, iso12307, round_to

# How far rounding can move the diameter: Δz's limits go to 0.005, the block and v to 0.001.
_ROUNDING = Decimal("0.0025")
_DIAMETER = term("Outside diameter D_o")


class Bush(Section, Diameter):
    @model_validator(mode="after")
    def _within_test_a(self) -> Self:
        if self.outside_diameter_mm > iso3547.LARGEST_FOR_TEST_A:
            raise InputError(
                say(
                    "too_large_for_test_a",
                    "outside_diameter_mm is {size}, and test A ends at 180 mm. Use test D.",
                    size=self.outside_diameter_mm,
                )
            )
        return self


class Drawing(Frozen):
    block_diameter_mm: Positive | None = None
    elastic_reduction_mm: Positive | None = None
    reduced_area_mm2: Positive | None = None
    checking_load_n: Positive | None = None
    load_tolerance_percent: Positive | None = None
    delta_z_lower_mm: Number | None = None
    delta_z_upper_mm: Number | None = None
    # A new recipe may not state this; a stored one may have it.
    correction_mm: SkipJsonSchema[Number | None] = None
    uncertainty_limit_mm: Positive | None = None
    comparability_limit_mm: Positive | None = None


class Options(Frozen):
    elastic_reduction: Literal["iso3547-2", "iso12307-1"] = "iso3547-2"
    load_rounding: Literal["nearest", "up"] = "nearest"


class BushRecipe(Recipe):
    part: Bush
    drawing: Drawing = Drawing()
    options: Options = Options()

    @property
    def area(self) -> Decimal:
        return self.drawing.reduced_area_mm2 or self.part.area


def plan(recipe: BushRecipe, tooling: BlockAndMandrel | None, *, as_stated: bool = False) -> Plan:
    """Plan test A. `as_stated` gives the arithmetic of release 0.1.0, to audit its records.

    There the limits did not follow a stated block, and a recipe could state its own C.
    """
    bush = recipe.part
    reduction, block = _block(recipe)
    exact, force, tolerance = _load(recipe, block.value)
    lower, upper = _delta_z_limits(recipe, None if as_stated else block)
    area = stated(bush.area_figure("ISO 3547-2, 7.2.3"), recipe.drawing)
    figures = [reduction, block, area, exact, force, tolerance, lower, upper]
    if tooling:
        correction = _correction(tooling, block.value)
        figures.append(stated(correction, recipe.drawing) if as_stated else correction)
    size = bush.outside_diameter_mm
    stroke = _stroke(size, force.value, tolerance.value)
    diameter = Limit(
        name="outside_diameter",
        label=_DIAMETER,
        lower=bush.smallest,
        upper=bush.largest,
        decisive=False,
    )
    return Plan(
        figures=tuple(figures),
        limits=(
            Limit(name="delta_z", label=term("Δz"), lower=lower.value, upper=upper.value),
            diameter,
        ),
        part=Procedure(say("put_part", "Put a bush in the block, split upward."), (stroke,)),
        zero=Procedure(say("put_master", "Put the mandrel in the block."), (stroke,)),
        climate=Climate(iso12307.COLDEST, iso12307.WARMEST, iso12307.TEMPERATURE_DIFFERENCE),
        advice=tuple(_advice(bush, reduction.value, force.value / (exact.value or 1))),
        ignored=tuple(_ignored(recipe)),
        window=_window(recipe, block.value, force, (lower.value, upper.value)),
        size=Size(diameter, float(block.value + reduction.value), float(1 / HALF_PI)),
        unfit=tuple(tooling.unfit_for(size, bush.width_mm, block.value)) if tooling else (),
        rig_limits=_rig_limits(recipe),
        extra_deflection_mm=HALF_PI * _deflection_per_n(recipe, block.value) * force.value,
        drawing_block=(
            designation("A"),
            say("block", "Checking block and mandrel d_ch1 = d_ch2 = {size} mm", size=block.value),
            say("load", "Checking load F_ch = {force} N", force=force.value),
            say(
                "limits",
                "Limits of Δz: {upper} and {lower} mm",
                upper=upper.value,
                lower=lower.value,
            ),
            bush.drawing_line,
        ),
    )


def judge(recipe: BushRecipe, plan: Plan, taken: Taken) -> Findings:
    block, reduction = plan["block_diameter_mm"], plan["elastic_reduction_mm"]
    delta_z = taken["gap"] + plan["correction_mm"]
    diameter = iso3547.outside_diameter(block, reduction, delta_z)
    z_working = f"({taken['gap']}) + ({plan['correction_mm']})"
    d_working = f"{block} + {reduction} + 2/π × ({delta_z})"
    figures = (
        Figure("delta_z", term("Δz"), delta_z, "mm", z_working, "ISO 12307-1, 8.4"),
        Figure("outside_diameter", _DIAMETER, diameter, "mm", d_working, "ISO 3547-2, 7.1"),
    )
    gap_limit, diameter_limit = plan.limits[:2]
    if gap_limit.admits(delta_z) == diameter_limit.admits(diameter):
        return Findings(figures)
    note = say(
        "verdict_is_on_delta_z",
        "The verdict is on Δz, whose limits are rounded. D_o works out at {diameter} mm, "
        "against {lower} to {upper} mm on the drawing.",
        diameter=diameter,
        lower=recipe.part.smallest,
        upper=recipe.part.largest,
    )
    return Findings(figures, (note,))


def influences(recipe: BushRecipe, tooling: BlockAndMandrel | None, plan: Plan) -> Influences:
    """The budget's inputs. The block's bore counts π/2 through the bush, −1 through the mandrel."""
    bush = recipe.part
    block_uncertainty = tooling.block_uncertainty_mm if tooling else None
    half_circle = HALF_PI * bush.outside_diameter_mm
    label, source = say("input", "Rounding of C"), say("source", "ISO 12307-1, 8.3")
    own = COPPER_EXPANSION if bush.material is Material.COPPER else STEEL_EXPANSION
    return Influences(
        tooling=(
            calibration("block", term("block"), tooling, HALF_PI - 1, block_uncertainty),
            calibration("master", term("mandrel"), tooling),
            Contribution("rounding", label, source, MICROMETRE, AS_A_STEP),
        ),
        indicators=("main",),
        per_kelvin_mm=half_circle * own,
        deflection_mm=plan.extra_deflection_mm,
        mismatch_per_kelvin_mm=half_circle * (own - STEEL_EXPANSION),
    )


def _block(recipe: BushRecipe) -> tuple[Figure, Figure]:
    bush, nominal = recipe.part, recipe.part.outside_diameter_mm
    if recipe.options.elastic_reduction == "iso12307-1":
        tabled, clause = iso12307.elastic_reduction(nominal), "ISO 12307-1, 8.2"
    else:
        tabled, clause = iso3547.LOAD_BANDS[nominal].elastic_reduction, "ISO 3547-2, 7.2.1"
    label = term("Elastic reduction v")
    reduction = Figure("elastic_reduction_mm", label, tabled, "mm", f"D_o = {nominal}", clause)
    reduction = stated(reduction, recipe.drawing)
    block = Figure(
        "block_diameter_mm",
        term("Block diameter d_ch1"),
        iso3547.block_diameter(bush.largest, reduction.value),
        working=f"{bush.largest} − {reduction.value}",
        clause="ISO 3547-2, 7.2.2",
    )
    if block.value <= 0:
        require_order("elastic_reduction_mm", reduction.value, "outside_diameter_mm", bush.largest)
    return reduction, stated(block, recipe.drawing)


def _load(recipe: BushRecipe, block: Decimal) -> tuple[Figure, Figure, Figure]:
    bush, clause = recipe.part, "ISO 3547-2, 7.2.2"
    band = iso3547.LOAD_BANDS[bush.outside_diameter_mm]
    exact = iso3547.exact_load(band, recipe.area, block)
    rounded = iso3547.checking_load(band, exact, round_up=recipe.options.load_rounding == "up")
    working = f"{band.load_factor} × {trimmed(recipe.area)} / {block}"
    shown = trimmed(exact, 0)
    before = Figure("exact_load_n", term("Load before rounding"), shown, "N", working, clause)
    working = f"{shown} ≈ {rounded / band.load_step} × {band.load_step}"
    force = Figure("checking_load_n", term("Checking load F_ch"), rounded, "N", working, clause)
    force = stated(force, recipe.drawing)
    return before, force, load_tolerance("F_ch", force.value, recipe.drawing)


def _delta_z_limits(recipe: BushRecipe, block: Figure | None) -> tuple[Figure, Figure]:
    """The limits of Δz. A stated block shifts both: in a larger one the same bush reads less."""
    tolerance, clause = recipe.part.largest - recipe.part.smallest, "ISO 3547-2, 7.2.4"
    shift, moved = Decimal("0.000"), ""
    if block and block.computed is not None:
        shift = round_to(HALF_PI * (block.computed - block.value), MICROMETRE)
        moved = f"π/2 × ({block.computed} − {block.value})"
    value = iso3547.delta_z_lower(tolerance) + shift
    working = f"−π/2 × {tolerance} + {moved}" if moved else f"−π/2 × {tolerance}"
    lower = Figure("delta_z_lower_mm", term("Lower limit of Δz"), value, "mm", working, clause)
    upper = Figure("delta_z_upper_mm", term("Upper limit of Δz"), shift, "mm", moved, clause)
    lower, upper = stated(lower, recipe.drawing), stated(upper, recipe.drawing)
    require_order(lower.key, lower.value, upper.key, upper.value)
    return lower, upper


def _correction(tooling: BlockAndMandrel, nominal: Decimal) -> Figure:
    block, mandrel = tooling.block_diameter_mm, tooling.mandrel_diameter_mm
    value = iso12307.correction(nominal, block, mandrel)
    working = f"π/2 × ({block} − {nominal}) − ({block} − {mandrel})"
    return Figure("correction_mm", term("Correction C"), value, "mm", working, "ISO 12307-1, 8.3")


def _deflection_per_n(recipe: BushRecipe, block: Decimal) -> Decimal:
    """The bush's deflection per newton: the tabled v (not a stated one) over the exact load."""
    band = iso3547.LOAD_BANDS[recipe.part.outside_diameter_mm]
    return band.elastic_reduction / iso3547.exact_load(band, recipe.area, block)


def _window(
    recipe: BushRecipe, block: Decimal, force: Figure, limits: tuple[Decimal, Decimal]
) -> Window:
    bush = recipe.part
    band = iso3547.LOAD_BANDS[bush.outside_diameter_mm]
    per_n = _deflection_per_n(recipe, block)
    least, most = (block + per_n * force.value + limit / HALF_PI for limit in limits)
    bias = per_n * (force.computed or force.value) - band.elastic_reduction
    lower, upper = min(bush.smallest, bush.smallest + bias), max(bush.largest, bush.largest + bias)
    return Window(
        (least, most), (bush.smallest, bush.largest), (lower - _ROUNDING, upper + _ROUNDING)
    )


def _stroke(nominal: Decimal, force: Decimal, tolerance: Decimal) -> UnderLoad:
    load = Load(force, tolerance, iso12307.SPEED, iso12307.SLOWEST, iso12307.FASTEST)
    step, dial = iso12307.scale_value(nominal, dial=False), iso12307.scale_value(nominal, dial=True)
    return UnderLoad(load, (Read("gap", step, iso12307.INDICATOR_RANGE, dial_step_mm=dial),))


def _rig_limits(recipe: BushRecipe) -> RigLimits:
    size, agreed = recipe.part.outside_diameter_mm, recipe.drawing
    if size > iso12307.LARGEST_TABLED:
        return RigLimits("D_o > 150", agreed.uncertainty_limit_mm, agreed.comparability_limit_mm)
    tabled = iso12307.RIG_LIMITS[size]
    return RigLimits(
        "D_o ≤ 80" if size <= 80 else "80 < D_o ≤ 150",
        min(agreed.uncertainty_limit_mm or tabled.uncertainty, tabled.uncertainty),
        min(agreed.comparability_limit_mm or tabled.comparability, tabled.comparability),
    )


def _advice(bush: Bush, reduction: Decimal, load_ratio: Decimal) -> Iterator[Message]:
    if bush.outside_diameter_mm <= iso12307.PREFERRED_ABOVE:
        yield say("prefer_test_b", "Up to 10 mm, test B with ring gauges is preferred.")
    # v is tabled for the unrounded load, and a bush deflects in proportion to the real one.
    bias = reduction * (1 - load_ratio)
    if abs(bias) > MICROMETRE:
        yield say(
            "load_biases_diameter",
            "F_ch is far from the unrounded load, which shifts D_o by about {bias} mm. "
            "Consider stating a closer load on the drawing.",
            bias=trimmed(bias),
        )


def _ignored(recipe: BushRecipe) -> Iterator[Message]:
    drawing, in_force = recipe.drawing, _rig_limits(recipe)
    if drawing.correction_mm is not None:
        problem = say(
            "correction_stated", "Leave this out: C is worked out for the tooling that is fitted."
        )
        yield problem.at("drawing.correction_mm")
    for key, given, limit in (
        ("uncertainty_limit_mm", drawing.uncertainty_limit_mm, in_force.uncertainty_mm),
        ("comparability_limit_mm", drawing.comparability_limit_mm, in_force.comparability_mm),
    ):
        if given and given != limit:
            problem = say(
                "rig_limit_loosened",
                "Up to 150 mm a recipe can only tighten this limit. Give at most {limit} mm.",
                limit=limit,
            )
            yield problem.at(f"drawing.{key}")


TEST_A = Method(
    name="iso3547-a",
    title=term("Outside diameter in a checking block (test A)"),
    standard=ISO_3547_2,
    rig_standard=ISO_12307_1,
    recipe=BushRecipe,
    tooling=BlockAndMandrel,
    plan=plan,
    judge=judge,
    cannot_fit=lambda plan, tooling: tooling.is_of_another_size(plan["block_diameter_mm"]),
    influences=influences,
    first_plan=partial(plan, as_stated=True),
    scenes=Scenes("block-bush", "block-mandrel", "block-load"),
)
