"""ISO 3548, clause 6: the crush height of a half bearing, by method A or B."""

from dataclasses import replace
from functools import partial

from station.methods._drawing import Section, stated
from station.methods._master import RANGE_MM, master_figures, on_master
from station.methods._method import Findings, Method, Taken
from station.methods._shell_rig import (
    CRUSH,
    MASTER_SHELL,
    PUT_MASTER,
    PUT_SHELL,
    SHELL_SCENES,
    BlockAndMaster,
    Conditions,
    CrushDrawing,
    crush_influences,
    crush_limit,
)
from station.methods._standards import ISO_3548
from station.model import (
    MISSING,
    Figure,
    InputError,
    Message,
    Number,
    Plan,
    Positive,
    Procedure,
    Read,
    Recipe,
    UnderLoad,
    say,
    term,
)
from station.standards import MICROMETRE, Material, iso3548

CLAUSE = "ISO 3548, 6.1"
_NO_STEEL = say(
    "not_steel_backed",
    "Clause 6.1 gives the load only for steel-backed shells. "
    "Agree it with the customer, and state checking_load_n.",
)


class Shell(Section):
    crush_min_mm: Number | None = None
    plated: bool = False
    joint_faces_machined: bool = True


class Drawing(CrushDrawing):
    reduced_area_mm2: Positive | None = None


class CrushRecipe(Recipe):
    part: Shell
    drawing: Drawing = Drawing()
    conditions: Conditions = Conditions()


def plan(indicators: tuple[str, ...], recipe: CrushRecipe, tooling: BlockAndMaster | None) -> Plan:
    """Plan the check. `indicators` names one indicator for each loaded joint face."""
    shell, size = recipe.part, recipe.part.outside_diameter_mm
    area = stated(shell.area_figure(CLAUSE), recipe.drawing)
    computed = iso3548.checking_load(recipe.drawing.reduced_area_mm2 or shell.area)
    working = f"100 × {area.value}"
    force = Figure("checking_load_n", term("Checking load F"), computed, "N", working, CLAUSE)
    force, frame, tolerance = recipe.drawing.loads(force, faces=len(indicators))
    least, most = _limits(recipe)
    reads = tuple(Read(name, MICROMETRE, RANGE_MM, name) for name in indicators)
    stroke = UnderLoad(recipe.conditions.load(frame.value, tolerance.value), reads)
    block = recipe.drawing.block(size)
    unfit: list[Message] = []
    if tooling:
        unfit += tooling.off_bore(size, block)
        unfit += tooling.unfit_for(shell.width_mm, force.value)
    return Plan(
        figures=(block, area, force, frame, tolerance, least, most, *master_figures(tooling)),
        limits=(crush_limit(least, most),),
        part=Procedure(PUT_SHELL, (stroke,)),
        zero=Procedure(PUT_MASTER, (stroke,)),
        master=MASTER_SHELL,
        climate=recipe.conditions.climate,
        advice=(_NO_STEEL,) if shell.material is Material.COPPER else (),
        unfit=tuple(unfit),
    )


def judge(recipe: Recipe, plan: Plan, taken: Taken) -> Findings:
    offsets = (taken[read.name] for read in plan.part.reads)
    return Findings((on_master("crush_height", CRUSH, plan, *offsets),))


def _limits(recipe: CrushRecipe) -> tuple[Figure, Figure]:
    shell, drawing = recipe.part, recipe.drawing
    given = shell.crush_min_mm if drawing.crush_min_mm is None else drawing.crush_min_mm
    if given is None:
        raise InputError(MISSING.at("part.crush_min_mm"))
    unmachined = shell.plated and not shell.joint_faces_machined
    tolerance = iso3548.crush_tolerance(shell.outside_diameter_mm, plated_unmachined=unmachined)
    label, working = term("Greatest crush height"), f"{given} + {tolerance}"
    most = Figure("crush_max_mm", label, given + tolerance, "mm", working, "ISO 3548, 4.1")
    return Figure("crush_min_mm", term("Least crush height"), given), stated(most, drawing)


CRUSH_A = Method(
    name="iso3548-crush-a",
    title=term("Crush height, one joint face loaded (method A)"),
    standard=ISO_3548,
    recipe=CrushRecipe,
    tooling=BlockAndMaster,
    plan=partial(plan, ("main",)),
    judge=judge,
    influences=crush_influences,
    scenes=SHELL_SCENES,
)
CRUSH_B = replace(
    CRUSH_A,
    name="iso3548-crush-b",
    title=term("Crush height, both joint faces loaded (method B)"),
    plan=partial(plan, ("main", "second")),
)
