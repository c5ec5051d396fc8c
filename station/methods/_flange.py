"""ISO 3548, clause 7: the width over the flanges, between plates or under an axial load."""

from decimal import Decimal
from typing import Literal

from station.methods._drawing import load_tolerance, off_size, stated, yes
from station.methods._flange_sizes import FlangedShell, SizesDrawing, block_unfit, with_other_sizes
from station.methods._master import RANGE_MM, Master, against_master, on_master
from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._shell_rig import Conditions, LoadDrawing
from station.methods._standards import ISO_3548
from station.model import (
    AskYesNo,
    Figure,
    Limit,
    Message,
    Plan,
    Positive,
    Procedure,
    Read,
    Recipe,
    Tooling,
    UnderLoad,
    say,
    term,
)
from station.standards import MICROMETRE, iso3548, round_to

WIDTH = term("Width over the flanges B2")
_LOAD_CLAUSE = "ISO 3548, 7.2"


class Plates(Tooling):
    called = term("Plates and block")
    is_loaded = True

    kind: Literal["plates-and-block"] = "plates-and-block"
    plate_gap_mm: Positive
    gauge_block_mm: Positive | None = None


class WidthMaster(Master):
    called = term("Width master")

    kind: Literal["width-master"] = "width-master"
    master_width_mm: Positive
    gauge_block_mm: Positive | None = None


class AssembledShell(FlangedShell):
    flange_area_mm2: Positive


class PlatesDrawing(SizesDrawing):
    gauge_tolerance_mm: Positive = Decimal("0.003")


class WidthDrawing(SizesDrawing, LoadDrawing):
    width_tolerance_mm: Positive | None = None


class PlatesShell(FlangedShell):
    assembled: bool = False


class PlatesRecipe(Recipe):
    part: PlatesShell
    drawing: PlatesDrawing = PlatesDrawing()


class LoadRecipe(Recipe):
    part: AssembledShell
    drawing: WidthDrawing = WidthDrawing()
    conditions: Conditions = Conditions()


def plan_plates(recipe: PlatesRecipe, tooling: Plates | None) -> Plan:
    width = recipe.part.flanged_width_mm
    gap = term("Gap between the plates")
    question = AskYesNo("passes", say("ask", "Does it pass freely between the plates?"))
    unfit: list[Message] = []
    if tooling:
        unfit += off_size(gap, tooling.plate_gap_mm, width, recipe.drawing.gauge_tolerance_mm)
        unfit += block_unfit(recipe.part, tooling.gauge_block_mm)
    plan = Plan(
        figures=(
            Figure("plate_gap_mm", gap, width, clause="ISO 3548, 7.1"),
            _tolerance(recipe.part, assembled=recipe.part.assembled),
        ),
        limits=(yes("passes", term("Passes between the plates")),),
        part=Procedure(
            say("put_part", "Put the gauge block between a shell's flanges."), (question,)
        ),
        advice=(say("upper_only", "The plates check only the upper limit of the width."),),
        unfit=tuple(unfit),
    )
    return with_other_sizes(plan, recipe.part, recipe.drawing)


def plan_load(recipe: LoadRecipe, tooling: WidthMaster | None) -> Plan:
    shell, width = recipe.part, recipe.part.flanged_width_mm
    computed = max(round_to(iso3548.AXIAL_LOAD_PER_MM2 * shell.flange_area_mm2, 1), Decimal(1))
    working = f"1 × {shell.flange_area_mm2}"
    force = Figure("checking_load_n", term("Axial load F_ax"), computed, "N", working, _LOAD_CLAUSE)
    force = stated(force, recipe.drawing)
    band = load_tolerance("F", force.value, recipe.drawing)
    tolerance = stated(_tolerance(shell, assembled=True), recipe.drawing)
    stroke = UnderLoad(
        recipe.conditions.load(force.value, band.value), (Read("plate", MICROMETRE, RANGE_MM),)
    )
    unfit: list[Message] = []
    if tooling:
        unfit += off_size(term("Master"), tooling.master_width_mm, width, RANGE_MM / 2)
        unfit += block_unfit(shell, tooling.gauge_block_mm)
    master = [Figure("master_mm", term("Master"), tooling.master_width_mm)] if tooling else []
    plan = Plan(
        figures=(force, band, tolerance, *master),
        limits=(
            Limit(name="flanged_width", label=WIDTH, lower=width - tolerance.value, upper=width),
        ),
        part=Procedure(
            say("put_part", "Put a shell on its gauge block under the plate."), (stroke,)
        ),
        zero=Procedure(say("put_master", "Put the width master under the plate."), (stroke,)),
        master=term("width master"),
        climate=recipe.conditions.climate,
        unfit=tuple(unfit),
    )
    return with_other_sizes(plan, recipe.part, recipe.drawing)


def judge_load(recipe: LoadRecipe, plan: Plan, taken: Taken) -> Findings:
    return Findings((on_master("flanged_width", WIDTH, plan, taken["plate"], clause=_LOAD_CLAUSE),))


def _tolerance(shell: FlangedShell, *, assembled: bool) -> Figure:
    size = shell.outside_diameter_mm
    row = iso3548.FLANGED_WIDTH[size]
    value = row.assembled if assembled else row.one_piece
    label = term("Width tolerance, minus")
    return Figure("width_tolerance_mm", label, value, "mm", f"D_o = {size}", "ISO 3548, 4.3")


FLANGE_PLATES = Method(
    name="iso3548-flange-plates",
    title=term("Flanged width between plates"),
    standard=ISO_3548,
    recipe=PlatesRecipe,
    tooling=Plates,
    plan=plan_plates,
    scenes=Scenes("flange-plates"),
)
FLANGE_LOAD = Method(
    name="iso3548-flange-load",
    title=term("Flanged width under axial load"),
    standard=ISO_3548,
    recipe=LoadRecipe,
    tooling=WidthMaster,
    plan=plan_load,
    judge=judge_load,
    influences=against_master,
    scenes=Scenes("flange-load", "flange-master"),
)
