"""RD 31.55.01.02-80: all that a thin-walled shell is to be checked for, with its figures."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Self

from pydantic import model_validator

from station.methods import _crush
from station.methods._drawing import Item, measure, stated
from station.methods._marine import (
    MARINE_CRUSH,
    AcceptanceRecipe,
    asked,
    bonding_and_composition,
    measured,
    plan_crush,
    with_checklist,
)
from station.methods._marine_data import OIL_CLEARANCES, Drawing, Shell, cited
from station.methods._method import Findings, Taken
from station.methods._shell_rig import BlockAndMaster
from station.model import (
    AskValue,
    Figure,
    InputError,
    Limit,
    Message,
    Plan,
    Positive,
    UnderLoad,
    require_order,
    say,
    term,
)
from station.standards import Material, rd31

PARALLELISM, CLEARANCE = term("Joint faces out of parallel"), term("Oil clearance")
UNEVENNESS = term("Unevenness of the lining")
_LININGS = {"least": term("Lining at its thinnest"), "greatest": term("Lining at its thickest")}
_MAKER_GIVES = say("missing_key", "The document leaves this to the engine maker. State it.")


class FittedShell(Shell):
    """The housing has the shell's nominal diameter, unless it is given."""

    journal_diameter_mm: Positive
    housing_diameter_mm: Positive | None = None

    @property
    def housing(self) -> Decimal:
        return self.housing_diameter_mm or self.outside_diameter_mm

    def clearance(self, wall: Decimal) -> Decimal:
        """The oil clearance with two shells of this wall thickness."""
        return self.housing - 2 * wall - self.journal_diameter_mm


class WholeDrawing(Drawing):
    parallelism_mm: Positive | None = None
    lining_min_mm: Positive | None = None
    lining_max_mm: Positive | None = None
    lining_unevenness_mm: Positive | None = None


class CompleteRecipe(AcceptanceRecipe):
    part: FittedShell
    drawing: WholeDrawing = WholeDrawing()

    @model_validator(mode="after")
    def _checks_every_shell(self) -> Self:
        if self.sampling or self.control_plan:
            problem = say("no_sampling", "Clause 2.5 has every shell checked. Leave this out.")
            raise InputError(problem.at("sampling" if self.sampling else "control_plan"))
        return self


def plan(recipe: CompleteRecipe, tooling: BlockAndMaster | None) -> Plan:
    crush = plan_crush(recipe, tooling)
    more = (
        *_mating_diameters(recipe.part),
        _parallelism(recipe),
        *_stated_clearance(recipe),
        *_lining(recipe),
    )
    crush = replace(crush, figures=crush.figures + more)
    crush = _with_parallelism(crush)
    items = (*measured(recipe, crush), *_lining_items(recipe, crush), *_yes_no_checks(recipe))
    whole = with_checklist(recipe, crush, *items)
    sizes = [limit for limit in whole.limits if not limit.attribute]
    worked_out = (_unevenness(crush), _clearance(recipe, crush))
    return replace(whole, limits=(*sizes, *worked_out, *whole.limits[len(sizes) :]))


def judge(recipe: CompleteRecipe, plan: Plan, taken: Taken) -> Findings:
    shell, wall = recipe.part, taken["wall_thickness"]
    thinnest, thickest = sorted(taken[f"lining_{end}"] for end in _LININGS)
    working = f"{thickest} − {thinnest}"
    unevenness = cited("lining_unevenness", UNEVENNESS, thickest - thinnest, working, "1.3.10")
    working = f"{shell.housing} − 2 × {wall} − {shell.journal_diameter_mm}"
    clearance = cited("oil_clearance", CLEARANCE, shell.clearance(wall), working, "1.22")
    return Findings((*_crush.judge(recipe, plan, taken).figures, unevenness, clearance))


def _mating_diameters(shell: FittedShell) -> Iterator[Figure]:
    """List both in the plan: the clearance depends on them, so a change of either must show."""
    yield Figure("housing_diameter_mm", term("Housing diameter"), shell.housing)
    yield Figure("journal_diameter_mm", term("Journal diameter"), shell.journal_diameter_mm)


def _parallelism(recipe: CompleteRecipe) -> Figure:
    width, label = recipe.part.width_mm, term("Tolerance of parallelism")
    tabled = cited("parallelism_mm", label, rd31.PARALLELISM[width], f"B = {width}", "1.13")
    return stated(tabled, recipe.drawing)


def _with_parallelism(crush: Plan) -> Plan:
    """Add the question about parallelism. It is read under the load (2.8), and has no sign."""
    [stroke] = crush.part.steps
    assert isinstance(stroke, UnderLoad)
    text = say("ask", "Under the load, enter how far the joint faces are out of parallel.")
    question = AskValue("parallelism", text, possible=(Decimal(0), Decimal(1)))
    limit = Limit(name=question.name, label=PARALLELISM, upper=crush["parallelism_mm"])
    part = replace(crush.part, steps=(replace(stroke, asks=question),))
    return replace(crush, limits=(*crush.limits, limit), part=part)


def _stated_clearance(recipe: CompleteRecipe) -> Iterator[Figure]:
    """The drawing's limits of the oil clearance, needed if the kind of bearing is not given."""
    if recipe.part.bearing:
        return
    for end, label in OIL_CLEARANCES.items():
        key = f"oil_clearance_{end}_mm"
        value = getattr(recipe.drawing, key)
        if value is None:
            problem = say("missing_key", "Give this, or state both limits of the oil clearance.")
            raise InputError(problem.at("part.bearing"))
        yield Figure(key, label, value)


def _clearance(recipe: CompleteRecipe, plan: Plan) -> Limit:
    shell = recipe.part
    lower, upper = plan["oil_clearance_min_mm"], plan["oil_clearance_max_mm"]
    require_order("oil_clearance_min_mm", lower, "oil_clearance_max_mm", upper)
    least = shell.clearance(shell.wall_thickness_mm)
    most = shell.clearance(shell.wall_thickness_mm - plan["wall_tolerance_mm"])
    if most < lower or least > upper:
        problem = say(
            "no_clearance",
            "With this journal and wall the oil clearance is {least} to {most} mm, and {lower} to "
            "{upper} mm is needed. No shell could pass.",
            least=least,
            most=most,
            lower=lower,
            upper=upper,
        )
        raise InputError(problem.at("part.journal_diameter_mm"))
    return Limit(name="oil_clearance", label=CLEARANCE, lower=lower, upper=upper)


def _lining(recipe: CompleteRecipe) -> Iterator[Figure]:
    material, drawing = recipe.part.material, recipe.drawing
    labels = {"lining_min_mm": term("Least lining"), "lining_max_mm": term("Greatest lining")}
    tabled = rd31.LINING_THICKNESS.get(material, (drawing.lining_min_mm, drawing.lining_max_mm))
    for (key, label), value in zip(labels.items(), tabled, strict=True):
        if value is None:
            raise InputError(_MAKER_GIVES.at(f"drawing.{key}"))
        yield stated(cited(key, label, value, "", "1.3"), drawing)
    babbitt = material is Material.STEEL_TIN
    most = rd31.BABBITT_UNEVENNESS if babbitt else drawing.lining_unevenness_mm
    if most:
        label = term("Greatest unevenness of the lining")
        yield stated(cited("lining_unevenness_mm", label, most, "", "1.3.10"), drawing)


def _lining_items(recipe: CompleteRecipe, plan: Plan) -> Iterator[Item]:
    lower, upper = plan["lining_min_mm"], plan["lining_max_mm"]
    require_order("lining_min_mm", lower, "lining_max_mm", upper)
    for end, label in _LININGS.items():
        name = f"lining_{end}"
        possible = (Decimal(0), recipe.part.wall_thickness_mm)
        question = AskValue(name, measure(label), possible=possible)
        yield Limit(name=name, label=label, lower=lower, upper=upper), question


def _unevenness(plan: Plan) -> Limit:
    most = plan.get("lining_unevenness_mm")
    return Limit(name="lining_unevenness", label=UNEVENNESS, upper=most, decisive=bool(most))


def _yes_no_checks(recipe: CompleteRecipe) -> Iterator[Item]:
    shell = recipe.part
    text = say("ask", "Is it free of cracks, dents, nicks, inclusions, loose metal and pores?")
    yield asked("surface", term("Surfaces sound"), text)
    if shell.material is Material.STEEL_COPPER:
        text = say("ask", "Is the bronze free of spots of lead?")
        yield asked("lead", term("No spots of lead"), text)
    if shell.coated:
        text = say(
            "ask",
            "Is the coating dense, grey and matt, with no build-up and no bare or peeling place?",
        )
        yield asked("coating", term("Coating sound"), text)
    text = _pits(shell.material, term("Within the 120° that bear the load"), rd31.PITS_WITHIN_120)
    yield asked("pits_within", term("Pits within 120° as allowed"), text)
    text = _pits(shell.material, term("Beyond those 120°"), rd31.PITS_BEYOND_120)
    yield asked("pits_beyond", term("Pits beyond 120° as allowed"), text)
    yield from bonding_and_composition()
    text = say(
        "ask",
        "Does it carry the maker’s mark, its serial number, the engine type {engine} and the "
        "drawing number {drawing}?",
        engine=recipe.engine_type,
        drawing=recipe.drawing_number,
    )
    yield asked("marking", term("Marked"), text)
    text = say("ask", "Does it carry the stamps of QC and of the Register?")
    yield asked("stamps", term("Stamped by QC and the Register"), text)


def _pits(material: Material, where: str, pits: rd31.Pits) -> Message:
    if material is Material.STEEL_ALUMINIUM:
        return say("ask", "{where}: is it free of pits?", where=where)
    if material is Material.STEEL_TIN:
        return say(
            "ask",
            "{where}: is it free of pits, except clean, rounded ones as OST 31.003.0-74 allows, "
            "{apart} mm from each other and the edge, and {area} % of the area at most?",
            where=where,
            apart=pits.apart,
            area=pits.area_percent,
        )
    return say(
        "ask",
        "{where}: is it free of pits, except clean, rounded ones {apart} mm from each other and "
        "the edge, at most {count} to a dm², {across} mm across, {deep} mm deep and {area} % of "
        "the area?",
        where=where,
        apart=pits.apart,
        count=pits.per_dm2,
        across=pits.across,
        deep=pits.deep,
        area=pits.area_percent,
    )


MARINE_COMPLETE = replace(
    MARINE_CRUSH,
    name="rd31-complete",
    title=term("Acceptance of a marine shell"),
    recipe=CompleteRecipe,
    plan=plan,
    judge=judge,
)
