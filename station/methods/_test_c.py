"""ISO 3547-2, test C: the inside diameter in a ring gauge, by three-point gauge or by plugs."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Literal, Self

from pydantic import model_validator

from station.methods._drawing import NOT_BOTH, designation, off_size, outside, too_narrow, yes
from station.methods._hand_gauge import HandRecipe
from station.methods._master import Master, against_master, calibration, on_master
from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._sizes import Sized
from station.methods._standards import ISO_3547_2
from station.model import (
    AskYesNo,
    ByHand,
    Contribution,
    Figure,
    Frozen,
    Influences,
    InputError,
    Limit,
    Message,
    Plan,
    Positive,
    Procedure,
    Recipe,
    Tooling,
    require_order,
    say,
    term,
)

CLAUSE = "ISO 3547-2, 9.1"
RING, INSIDE = term("Ring gauge"), term("Inside diameter D_i,ch")
GO_PLUG, NO_GO_PLUG = term("GO plug"), term("NO GO plug")
# A setting ring must be near enough for the gauge to compare over a short range.
_SETTING_RING_MM = Decimal("0.25")


class Ring(Tooling):
    ring_mm: Positive
    width_mm: Positive


class RingAndPlugs(Ring):
    called = term("Ring gauge and plugs")

    kind: Literal["ring-and-plugs"] = "ring-and-plugs"
    go_plug_mm: Positive
    no_go_plug_mm: Positive


class RingAndSettingRing(Ring, Master):
    called = term("Ring gauge and setting ring")

    kind: Literal["ring-and-setting-ring"] = "ring-and-setting-ring"
    setting_ring_mm: Positive


class Bush(Sized):
    limit_keys = ("inside_min_mm", "inside_max_mm")
    widest_mm = Decimal("0.25")

    outside_diameter_mm: Positive
    width_mm: Positive
    inside_min_mm: Positive
    inside_max_mm: Positive

    @model_validator(mode="before")
    @classmethod
    def _no_wall(cls, given: object) -> object:
        if isinstance(given, dict) and "wall_thickness_mm" in given:
            raise InputError(NOT_BOTH)
        return given


class Drawing(Frozen):
    ring_mm: Positive
    gauge_tolerance_mm: Positive = Decimal("0.003")


class BoreRecipe(Recipe):
    part: Bush
    drawing: Drawing

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        bush = self.part
        require_order("inside_min_mm", bush.inside_min_mm, "inside_max_mm", bush.inside_max_mm)
        require_order("inside_max_mm", bush.inside_max_mm, "ring_mm", self.drawing.ring_mm)
        if any(own.name == "wall_thickness" for own in self.characteristics):
            raise InputError(NOT_BOTH)
        return self


class GaugeRecipe(BoreRecipe, HandRecipe):
    pass


def plan_gauge(recipe: GaugeRecipe, tooling: RingAndSettingRing | None) -> Plan:
    least, most = recipe.part.inside_min_mm, recipe.part.inside_max_mm
    step = ByHand(recipe.read("bore"), say("take_off", "Take the gauge out."))
    unfit, master = [], []
    if tooling:
        ring, label = tooling.setting_ring_mm, term("Setting ring")
        unfit = [*_ring_unfit(recipe, tooling), *off_size(label, ring, least, _SETTING_RING_MM)]
        master = [Figure("master_mm", label, ring)]
    return Plan(
        figures=(*_figures(recipe), *master),
        limits=(Limit(name="inside_diameter", label=INSIDE, lower=least, upper=most),),
        part=Procedure(
            say("put_part", "Press a bush into the ring, and put the three-point gauge in it."),
            (step,),
        ),
        zero=Procedure(
            say("put_master", "Put the three-point gauge in the setting ring."), (step,)
        ),
        master=term("setting ring"),
        unfit=tuple(unfit),
        drawing_block=(*_drawing_block(recipe), say("by", "Measured with a three-point gauge")),
    )


def judge_gauge(recipe: GaugeRecipe, plan: Plan, taken: Taken) -> Findings:
    return Findings((on_master("inside_diameter", INSIDE, plan, taken["bore"], clause=CLAUSE),))


def influences(recipe: GaugeRecipe, tooling: RingAndSettingRing | None, plan: Plan) -> Influences:
    """The budget's inputs. The ring's size counts too: a bush follows it, with no correction."""
    usual = against_master(recipe, tooling, plan)
    off = Contribution(
        "ring_size",
        say("input", "Ring gauge off the drawing's size"),
        say("source", "Its calibrated size"),
        abs(tooling.ring_mm - recipe.drawing.ring_mm) if tooling else None,
    )
    return replace(usual, tooling=(*usual.tooling, calibration("ring", RING, tooling), off))


def plan_plugs(recipe: BoreRecipe, tooling: RingAndPlugs | None) -> Plan:
    enters = say("ask", "Does the GO plug enter with hardly any force?")
    stays_out = say("ask", "Does the NO GO plug stay out, by hand (250 N at most)?")
    questions = (AskYesNo("go_enters", enters), AskYesNo("no_go_stays_out", stays_out))
    return Plan(
        figures=_figures(recipe),
        limits=(
            yes("go_enters", term("The GO plug enters")),
            yes("no_go_stays_out", term("The NO GO plug stays out")),
        ),
        part=Procedure(say("put_part", "Press a bush into the ring."), questions),
        unfit=(*_ring_unfit(recipe, tooling), *_plugs_unfit(recipe, tooling)) if tooling else (),
        drawing_block=(
            *_drawing_block(recipe),
            say("size", "{what}: {size} mm", what=GO_PLUG, size=recipe.part.inside_min_mm),
            say("size", "{what}: {size} mm", what=NO_GO_PLUG, size=recipe.part.inside_max_mm),
        ),
    )


def _figures(recipe: BoreRecipe) -> tuple[Figure, ...]:
    least, most = recipe.part.inside_min_mm, recipe.part.inside_max_mm
    return (
        Figure("ring_mm", RING, recipe.drawing.ring_mm, clause=CLAUSE),
        Figure("inside_min_mm", term("Least inside diameter"), least, clause=CLAUSE),
        Figure("inside_max_mm", term("Greatest inside diameter"), most, clause=CLAUSE),
    )


def _drawing_block(recipe: BoreRecipe) -> Iterator[Message]:
    bush = recipe.part
    yield designation("C")
    yield say("size", "{what}: {size} mm", what=RING, size=recipe.drawing.ring_mm)
    yield say(
        "bore",
        "Inside diameter D_i,ch = {lower} to {upper} mm",
        lower=bush.inside_min_mm,
        upper=bush.inside_max_mm,
    )


def _ring_unfit(recipe: BoreRecipe, ring: Ring) -> Iterator[Message]:
    """Check the ring. It may only be over its size, as a plug may only be under (9.3)."""
    size, allowed = recipe.drawing.ring_mm, recipe.drawing.gauge_tolerance_mm
    yield from outside(RING, ring.ring_mm, size, size + allowed)
    yield from too_narrow(ring.width_mm, recipe.part.width_mm)


def _plugs_unfit(recipe: BoreRecipe, plugs: RingAndPlugs) -> Iterator[Message]:
    bush, allowed = recipe.part, recipe.drawing.gauge_tolerance_mm
    for what, plug, size in (
        (GO_PLUG, plugs.go_plug_mm, bush.inside_min_mm),
        (NO_GO_PLUG, plugs.no_go_plug_mm, bush.inside_max_mm),
    ):
        yield from outside(what, plug, size - allowed, size)


TEST_C_GAUGE = Method(
    name="iso3547-c-gauge",
    title=term("Inside diameter by three-point gauge (test C)"),
    standard=ISO_3547_2,
    recipe=GaugeRecipe,
    tooling=RingAndSettingRing,
    plan=plan_gauge,
    judge=judge_gauge,
    influences=influences,
    scenes=Scenes("bore", "bore-master"),
)
TEST_C_PLUGS = Method(
    name="iso3547-c-plugs",
    title=term("Inside diameter by plug gauges (test C)"),
    standard=ISO_3547_2,
    recipe=BoreRecipe,
    tooling=RingAndPlugs,
    plan=plan_plugs,
    scenes=Scenes("plugs"),
)
