"""RD 31.55.01.02-80: the crush of a marine shell, and the short checklist of its acceptance."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from station.methods._crush import judge
from station.methods._drawing import Item, outside, yes
from station.methods._hand_gauge import WALL
from station.methods._marine_data import STANDARD, MarineRecipe, Shell, figures_of
from station.methods._master import RANGE_MM, master_figures
from station.methods._method import Method
from station.methods._shell_rig import (
    MASTER_SHELL,
    SHELL_SCENES,
    BlockAndMaster,
    crush_influences,
    crush_limit,
)
from station.methods._spread import ask_free_diameter
from station.methods._standards import RD_31
from station.model import (
    AskValue,
    AskYesNo,
    Climate,
    Figure,
    Limit,
    Load,
    Message,
    Name,
    Plan,
    Procedure,
    Read,
    UnderLoad,
    require_order,
    say,
    term,
)
from station.standards import iso12307, rd31

_NO_GROOVES = say(
    "grooves_stated", "Leave this out: the formulas of this document have no place for grooves."
).at("part.grooves_percent")
BLUE_IT = say(
    "put_part", "Blue a shell's back and joint faces, and put it in the checking fixture."
)


class AcceptanceRecipe(MarineRecipe):
    engine_type: Name
    drawing_number: Name


def plan_crush(recipe: MarineRecipe, tooling: BlockAndMaster | None) -> Plan:
    shell = recipe.part
    found = figures_of(recipe)
    force, tolerance = found["checking_load_n"].value, found["load_tolerance_percent"].value
    load = Load(force, tolerance, iso12307.SPEED, Decimal(0), rd31.FASTEST)
    stroke = UnderLoad(load, (Read("main", rd31.SCALE_VALUE, RANGE_MM),))
    bore = _bore(recipe)
    return Plan(
        figures=(*bore, *found.values(), *master_figures(tooling)),
        limits=(crush_limit(found["crush_min_mm"], found["crush_max_mm"]),),
        part=Procedure(say("put_part", "Put a shell in the checking fixture."), (stroke,)),
        zero=Procedure(
            say("put_master", "Put the master shell in the checking fixture."), (stroke,)
        ),
        master=MASTER_SHELL,
        climate=Climate(rd31.COLDEST, rd31.WARMEST, soak_h=rd31.SOAK_HOURS),
        ignored=(_NO_GROOVES,) if shell.grooves_percent else (),
        unfit=tuple(_unfit(shell, tooling, bore, force)) if tooling else (),
    )


def _bore(recipe: MarineRecipe) -> tuple[Figure, ...]:
    """The d_ch that the drawing states, or else the two limits of the fixture's bore."""
    size, clause = recipe.part.outside_diameter_mm, f"{STANDARD}, 2.8"
    if recipe.drawing.block_diameter_mm:
        return (replace(recipe.drawing.block(size), clause=clause),)
    least, most = rd31.fixture_bore(size)
    return (
        Figure("block_min_mm", term("Least bore of the fixture"), least, "mm", "H6", clause),
        Figure("block_max_mm", term("Greatest bore of the fixture"), most, "mm", "H6", clause),
    )


def _unfit(
    shell: Shell, tooling: BlockAndMaster, bore: tuple[Figure, ...], force: Decimal
) -> Iterator[Message]:
    if len(bore) == 1:
        yield from tooling.off_bore(shell.outside_diameter_mm, bore[0])
    else:
        least, most = bore[0].value, bore[1].value
        yield from outside(term("Checking fixture"), tooling.block_diameter_mm, least, most)
    yield from tooling.unfit_for(shell.width_mm, force)


def plan_acceptance(recipe: AcceptanceRecipe, tooling: BlockAndMaster | None) -> Plan:
    crush = plan_crush(recipe, tooling)
    return with_checklist(recipe, crush, *measured(recipe, crush), *_yes_no_checks())


def with_checklist(recipe: AcceptanceRecipe, crush: Plan, *items: Item) -> Plan:
    limits, questions = zip(*items, strict=True)
    return replace(
        crush,
        limits=crush.limits + limits,
        part=Procedure(BLUE_IT, crush.part.steps + questions),
        traceable=True,
        drawing_block=(say("engine", "Engine {engine}", engine=recipe.engine_type),),
    )


def asked(name: str, label: str, text: Message) -> Item:
    return yes(name, label), AskYesNo(name, text)


def measured(recipe: MarineRecipe, plan: Plan) -> Iterator[Item]:
    back = say("ask", "Enter the blue contact on the back.")
    yield _contact("back_contact", term("Contact on the back"), back, rd31.BACK_CONTACT_PERCENT)
    joints = say("ask", "Enter the blue contact on the joint faces.")
    yield _contact(
        "joint_contact", term("Contact on the joint faces"), joints, rd31.JOINT_CONTACT_PERCENT
    )
    wall = recipe.part.wall_thickness_mm
    thinnest = wall - plan["wall_tolerance_mm"]
    text = say("ask", "Measure and enter the wall thickness.")
    question = AskValue("wall_thickness", text, possible=(wall / 2, wall * 2))
    yield Limit(name="wall_thickness", label=WALL, lower=thinnest, upper=wall), question
    least, most = plan["free_diameter_min_mm"], plan["free_diameter_max_mm"]
    require_order("free_diameter_min_mm", least, "free_diameter_max_mm", most)
    limit = Limit(name="free_diameter", label=term("Free diameter"), lower=least, upper=most)
    yield limit, ask_free_diameter(recipe.part.outside_diameter_mm)


def _contact(name: str, label: str, text: Message, least: Decimal) -> Item:
    question = AskValue(name, text, "%", possible=(Decimal(0), Decimal(100)))
    return Limit(name=name, label=label, unit="%", lower=least), question


def _yes_no_checks() -> Iterator[Item]:
    text = say("ask", "Are the joint faces parallel to the back, as the drawing asks?")
    yield asked("parallel", term("Joint faces parallel"), text)
    text = say("ask", "Is it free of cracks, dents, lead spots, bad coating and large pits?")
    yield asked("surface", term("Surfaces sound"), text)
    yield from bonding_and_composition()
    text = say("ask", "Does it carry its serial number, engine type and drawing number?")
    yield asked("marking", term("Marked"), text)


def bonding_and_composition() -> Iterator[Item]:
    text = say("ask", "Did the ultrasonic test find the lining bonded throughout?")
    yield asked("bonding", term("Lining bonded"), text)
    text = say("ask", "Has the composition of this melt been passed?")
    yield asked("composition", term("Melt's composition passed"), text)


MARINE_CRUSH: Method[Any, BlockAndMaster] = Method(
    name="rd31-crush",
    title=term("Crush height of a marine shell"),
    standard=RD_31,
    recipe=MarineRecipe,
    tooling=BlockAndMaster,
    plan=plan_crush,
    judge=judge,
    influences=crush_influences,
    scenes=SHELL_SCENES,
)
MARINE_ACCEPTANCE = replace(
    MARINE_CRUSH,
    name="rd31-acceptance",
    title=term("Acceptance of a marine shell, short checklist"),
    recipe=AcceptanceRecipe,
    plan=plan_acceptance,
    replaced_by="rd31-complete",
)
