"""ISO 3547-2, test D: the outside diameter of a large bush by precision tape."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal

from station.methods._drawing import Diameter, designation, off_size
from station.methods._hand_gauge import HandRecipe
from station.methods._master import RANGE_MM, Master, against_master
from station.methods._method import Findings, Method, Scenes, Taken
from station.methods._standards import ISO_3547_2
from station.model import ByHand, Figure, Influences, Limit, Plan, Positive, Procedure, say, term
from station.standards import MICROMETRE, PI, iso3547, round_to

CLAUSE = "ISO 3547-2, 10.1"
DIAMETER, MANDREL = term("Outside diameter D_o"), term("Mandrel d_ch2")
_MANDREL_MISMATCH = Decimal("0.1")
# The circumference is read, so this is about 0.003 of the diameter.
_STEP = Decimal("0.01")
_TOO_SMALL = say(
    "prefer_test_a", "The tape is meant for bushes over 120 mm. Test A is more exact at this size."
)


class TapeAndMandrel(Master):
    called = term("Tape and mandrel")

    kind: Literal["tape-and-mandrel"] = "tape-and-mandrel"
    mandrel_diameter_mm: Positive


class TapeRecipe(HandRecipe):
    part: Diameter


def plan(recipe: TapeRecipe, tooling: TapeAndMandrel | None) -> Plan:
    bush, nominal = recipe.part, recipe.part.outside_diameter_mm
    mandrel = tooling.mandrel_diameter_mm if tooling else nominal
    lower = _reading("delta_z_lower_mm", term("Lower limit of Δz"), bush.smallest, mandrel)
    upper = _reading("delta_z_upper_mm", term("Upper limit of Δz"), bush.largest, mandrel)
    reach = max(abs(lower.value), abs(upper.value)) + 2 * RANGE_MM
    step = ByHand(recipe.read("tape", reach, _STEP), say("take_off", "Take the tape off."))
    return Plan(
        figures=(Figure("mandrel_diameter_mm", MANDREL, mandrel, clause=CLAUSE), lower, upper),
        limits=(
            Limit(name="outside_diameter", label=DIAMETER, lower=bush.smallest, upper=bush.largest),
        ),
        part=Procedure(
            say("put_part", "Tension the tape round the middle of a bush until its split closes."),
            (step,),
        ),
        zero=Procedure(say("put_master", "Tension the tape round the mandrel."), (step,)),
        advice=(_TOO_SMALL,) if nominal <= iso3547.TAPE_ABOVE else (),
        unfit=tuple(off_size(MANDREL, mandrel, nominal, _MANDREL_MISMATCH)),
        drawing_block=(
            designation("D"),
            say("size", "{what}: {size} mm", what=MANDREL, size=nominal),
            bush.drawing_line,
        ),
    )


def judge(recipe: TapeRecipe, plan: Plan, taken: Taken) -> Findings:
    mandrel, reading = plan["mandrel_diameter_mm"], taken["tape"]
    value = iso3547.tape_diameter(mandrel, reading)
    working = f"{mandrel} + ({reading}) / π"
    return Findings((Figure("outside_diameter", DIAMETER, value, "mm", working, CLAUSE),))


def influences(recipe: TapeRecipe, tooling: TapeAndMandrel | None, plan: Plan) -> Influences:
    return replace(against_master(recipe, tooling, plan), gain=1 / PI)


def _reading(key: str, label: str, diameter: Decimal, mandrel: Decimal) -> Figure:
    value = round_to(PI * (diameter - mandrel), MICROMETRE)
    return Figure(key, label, value, "mm", f"π × ({diameter} − {mandrel})", CLAUSE)


TEST_D = Method(
    name="iso3547-d",
    title=term("Outside diameter by precision tape (test D)"),
    standard=ISO_3547_2,
    recipe=TapeRecipe,
    tooling=TapeAndMandrel,
    plan=plan,
    judge=judge,
    influences=influences,
    scenes=Scenes("tape", "tape-mandrel"),
)
