"""ISO 3548, 4.3: a flanged shell's other sizes, and the block between its flanges."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from station.methods._drawing import Item, ask_between, measure, outside, stated
from station.model import (
    AskValue,
    Figure,
    Frozen,
    Limit,
    Message,
    Plan,
    Positive,
    require_order,
    say,
    term,
)
from station.standards import iso3548

# How much the block may be under size: it must enter the narrowest shell, yet hold its flanges.
_BLOCK_UNDER_MM = Decimal("0.010")


class FlangedShell(Frozen):
    """Width and thickness are at their upper limits, and the distance at its lower."""

    outside_diameter_mm: Positive
    flanged_width_mm: Positive
    flange_thickness_mm: Positive | None = None
    flange_distance_mm: Positive | None = None
    flange_diameter_mm: Positive | None = None
    check_roughness: bool = False


class SizesDrawing(Frozen):
    flange_thickness_tolerance_mm: Positive | None = None
    flange_distance_tolerance_mm: Positive | None = None
    flange_diameter_tolerance_mm: Positive | None = None


def with_other_sizes(plan: Plan, shell: FlangedShell, drawing: SizesDrawing) -> Plan:
    """Add a question for each further size that the recipe gives, after the width."""
    sizes = list(_sizes(shell, drawing))
    items = [item for _, item in sizes] + list(_roughness(shell))
    tolerances = tuple(tolerance for tolerance, _ in sizes)
    limits = tuple(limit for limit, _ in items)
    questions = tuple(question for _, question in items)
    part = replace(plan.part, steps=plan.part.steps + questions)
    return replace(plan, figures=plan.figures + tolerances, limits=plan.limits + limits, part=part)


def block_unfit(shell: FlangedShell, block: Decimal | None) -> Iterator[Message]:
    distance = shell.flange_distance_mm
    if distance is None:
        return
    if block is None:
        yield say(
            "tooling_size.no_gauge_block",
            "The width of its block between the flanges is not known. "
            "Ask QA to enter gauge_block_mm.",
        )
    else:
        yield from outside(
            term("Block between the flanges"), block, distance - _BLOCK_UNDER_MM, distance
        )


def _sizes(shell: FlangedShell, drawing: SizesDrawing) -> Iterator[tuple[Figure, Item]]:
    size = shell.outside_diameter_mm

    def tolerance(name: str, label: str, tabled: Decimal) -> Figure:
        key = f"flange_{name}_tolerance_mm"
        return stated(Figure(key, label, tabled, "mm", f"D_o = {size}", "ISO 3548, 4.3"), drawing)

    thick = shell.flange_thickness_mm
    if thick:
        require_order("flange_thickness_mm", thick, "flanged_width_mm", shell.flanged_width_mm)
        less = tolerance("thickness", term("Flange thickness, minus"), iso3548.FLANGE_THICKNESS)
        label = term("Flange thickness, loaded side")
        yield less, ask_between("flange_thickness", label, thick - less.value, thick)
    gap = shell.flange_distance_mm
    if gap:
        require_order("flange_distance_mm", gap, "flanged_width_mm", shell.flanged_width_mm)
        more = tolerance(
            "distance", term("Distance between flanges, plus"), iso3548.FLANGE_DISTANCE[size]
        )
        label = term("Distance between the flanges B3")
        yield more, ask_between("flange_distance", label, gap, gap + more.value)
    across = shell.flange_diameter_mm
    if across:
        require_order("outside_diameter_mm", size, "flange_diameter_mm", across)
        off = tolerance("diameter", term("Flange diameter ±"), iso3548.FLANGE_DIAMETER[size])
        label = term("Flange diameter")
        yield off, ask_between("flange_diameter", label, across - off.value, across + off.value)


def _roughness(shell: FlangedShell) -> Iterator[Item]:
    labels = {"ra_back": term("Ra of the back"), "ra_sliding": term("Ra of the sliding surface")}
    tabled = zip(labels.items(), iso3548.ROUGHNESS[shell.outside_diameter_mm], strict=True)
    if not shell.check_roughness:
        return
    for (name, label), most in tabled:
        question = AskValue(name, measure(label), "µm", (Decimal(0), Decimal(100)))
        yield Limit(name=name, label=label, unit="µm", upper=most), question
