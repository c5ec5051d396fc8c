"""ISO 3547-2, test B: the outside diameter in GO and NO GO rings."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from station.methods._drawing import Diameter, designation, off_size, stated, too_narrow, yes
from station.methods._method import Method, Scenes
from station.methods._standards import ISO_3547_2, ISO_12307_1
from station.model import (
    AskYesNo,
    Figure,
    Frozen,
    Message,
    Plan,
    Positive,
    Procedure,
    Recipe,
    Tooling,
    Window,
    require_order,
    say,
    term,
)
from station.standards import iso12307

GO_RING, NO_GO_RING = term("GO ring"), term("NO GO ring")
_LEAST_SPRING = Decimal("0.015")
# The default of gauge_tolerance_mm. It is stored with every recipe, so it counts as not stated.
_NOT_STATED = Decimal("0.003")
_TWO_TOLERANCES = say(
    "two_tolerances", "Leave this out: ring_tolerance_mm gives the rings' tolerance."
).at("drawing.gauge_tolerance_mm")


class RingGauges(Tooling):
    called = term("GO and NO-GO rings")

    kind: Literal["ring-gauges"] = "ring-gauges"
    go_ring_mm: Positive
    no_go_ring_mm: Positive
    width_mm: Positive


class Bush(Diameter):
    width_mm: Positive


class Drawing(Frozen):
    go_ring_mm: Positive
    no_go_ring_mm: Positive
    ring_tolerance_mm: Positive | None = None
    gauge_tolerance_mm: Positive = _NOT_STATED

    @property
    def states_two_tolerances(self) -> bool:
        return self.ring_tolerance_mm is not None and self.gauge_tolerance_mm != _NOT_STATED

    def tolerance(self, size: Decimal) -> Figure:
        """The rings' tolerance: the stated one, under either key, or else JS3."""
        label, clause = term("Tolerance of the rings ±"), "ISO 12307-1, 9.2"
        js3 = Figure("ring_tolerance_mm", label, iso12307.ring_tolerance(size), "mm", "JS3", clause)
        if self.ring_tolerance_mm or self.gauge_tolerance_mm == _NOT_STATED:
            return stated(js3, self)
        return stated(js3, self.model_copy(update={"ring_tolerance_mm": self.gauge_tolerance_mm}))


class RingRecipe(Recipe):
    part: Bush
    drawing: Drawing


def plan(recipe: RingRecipe, tooling: RingGauges | None) -> Plan:
    tolerance = recipe.drawing.tolerance(recipe.part.outside_diameter_mm)
    go, no_go = recipe.drawing.go_ring_mm, recipe.drawing.no_go_ring_mm
    require_order("no_go_ring_mm", no_go, "go_ring_mm", go)
    enters = say("ask", "Does the bush enter the GO ring by hand (250 N at most)?")
    stays_out = say("ask", "Does it stay out of the NO GO ring under the same force?")
    questions = (AskYesNo("enters_go", enters), AskYesNo("stays_out_of_no_go", stays_out))
    return Plan(
        figures=(
            Figure("go_ring_mm", GO_RING, go, clause="ISO 3547-2, 8.1"),
            Figure("no_go_ring_mm", NO_GO_RING, no_go, clause="ISO 3547-2, 8.1"),
            tolerance,
        ),
        limits=(
            yes("enters_go", term("Enters the GO ring")),
            yes("stays_out_of_no_go", term("Stays out of the NO GO ring")),
        ),
        part=Procedure(say("put_part", "Take a bush and the two rings."), questions),
        unfit=tuple(_unfit(recipe, tooling, tolerance.value)) if tooling else (),
        ignored=(_TWO_TOLERANCES,) if recipe.drawing.states_two_tolerances else (),
        window=_window(recipe),
        drawing_block=(
            designation("B"),
            say("size", "{what}: {size} mm", what=GO_RING, size=go),
            say("size", "{what}: {size} mm", what=NO_GO_RING, size=no_go),
            recipe.part.drawing_line,
        ),
    )


def _window(recipe: RingRecipe) -> Window:
    """The sizes that pass. The rings may be a little outside the limits, as a bush springs open."""
    bush, drawing = recipe.part, recipe.drawing
    spring = max((bush.largest - bush.smallest) / 2, _LEAST_SPRING)
    explained = (bush.smallest - spring, bush.largest + spring)
    return Window(
        (drawing.no_go_ring_mm, drawing.go_ring_mm), (bush.smallest, bush.largest), explained
    )


def _unfit(recipe: RingRecipe, rings: RingGauges, allowed: Decimal) -> Iterator[Message]:
    drawing = recipe.drawing
    yield from off_size(GO_RING, rings.go_ring_mm, drawing.go_ring_mm, allowed)
    yield from off_size(NO_GO_RING, rings.no_go_ring_mm, drawing.no_go_ring_mm, allowed)
    yield from too_narrow(rings.width_mm, recipe.part.width_mm)


TEST_B = Method(
    name="iso3547-b",
    title=term("Outside diameter in ring gauges (test B)"),
    standard=ISO_3547_2,
    rig_standard=ISO_12307_1,
    recipe=RingRecipe,
    tooling=RingGauges,
    plan=plan,
    scenes=Scenes("rings"),
)
