"""RD 31.55.01.02-80: a marine shell's recipe, and the figures that follow from it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from station.methods._drawing import Section, stated
from station.methods._shell_rig import CrushDrawing
from station.methods._standards import RD_31
from station.model import (
    Figure,
    InputError,
    Number,
    Positive,
    Recipe,
    not_a_choice,
    parse_number,
    say,
    term,
    trimmed,
)
from station.standards import MICROMETRE, rd31, round_to

STANDARD = RD_31.designation
# In MPa. If the recipe gives no specific load, its stated load is compared with this one's.
_TYPICAL_SPECIFIC_LOAD = Decimal(55)
OIL_CLEARANCES = {"min": term("Least oil clearance"), "max": term("Greatest oil clearance")}

_SpecificLoad = Annotated[
    Decimal,
    Field(ge=rd31.LEAST_SPECIFIC_LOAD, le=rd31.MOST_SPECIFIC_LOAD),
    BeforeValidator(parse_number),
]


class Shell(Section):
    """The wall is at its upper limit."""

    # A new recipe may not state this; a stored one may have it.
    grooves_percent: SkipJsonSchema[Number] = Decimal(0)
    specific_load_mpa: _SpecificLoad | None = None
    coated: bool = False
    bearing: rd31.Bearing | None = None
    journal_diameter_mm: Positive | None = None

    @property
    def thickness(self) -> Decimal:
        return rd31.reduced_thickness(self.material, self.steel, self.lining)

    @model_validator(mode="after")
    def _is_covered(self) -> Self:
        if self.material not in rd31.LINING_MODULUS:
            raise InputError(not_a_choice(rd31.LINING_MODULUS).at("material"))
        if not rd31.is_thin_walled(self.outside_diameter_mm, self.wall_thickness_mm):
            raise InputError(
                say(
                    "thick_walled",
                    "The formulas hold for a wall_thickness_mm of at most 1/20 of the diameter.",
                )
            )
        return self


class Drawing(CrushDrawing):
    free_diameter_min_mm: Positive | None = None
    free_diameter_max_mm: Positive | None = None
    wall_tolerance_mm: Positive | None = None
    oil_clearance_min_mm: Positive | None = None
    oil_clearance_max_mm: Positive | None = None


class MarineRecipe(Recipe):
    part: Shell
    drawing: Drawing = Drawing()

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        drawing = self.drawing
        if not (self.part.specific_load_mpa or drawing.checking_load_n or drawing.frame_load_n):
            problem = say("missing_key", "Give this, or state checking_load_n under [drawing].")
            raise InputError(problem.at("part.specific_load_mpa"))
        return self


def cited(
    key: str, label: str, value: Decimal, working: str, clause: str, unit: str = "mm"
) -> Figure:
    """A figure from a clause of this standard."""
    return Figure(key, label, value, unit, working, f"{STANDARD}, {clause}")


def figures_of(recipe: MarineRecipe) -> dict[str, Figure]:
    """The recipe's figures, by key. One that the drawing states replaces the computed one."""
    shell, drawing = recipe.part, recipe.drawing
    modulus = rd31.LINING_MODULUS[shell.material]
    t = trimmed(shell.thickness)
    working = f"{shell.steel} + {shell.lining} × {modulus} / {rd31.STEEL_MODULUS}"
    thickness = cited("reduced_thickness_mm", term("Reduced thickness t"), t, working, "1.19")
    specific = shell.specific_load_mpa or _TYPICAL_SPECIFIC_LOAD
    force = rd31.load(specific, shell.width_mm, shell.thickness)
    working = f"{specific} × {shell.width_mm} × {t}"
    loads = drawing.loads(cited("checking_load_n", term("Load P"), force, working, "1.19", "N"))
    others = (*_free_diameter(shell), _wall_tolerance(shell), *_oil_clearance(shell))
    found = [thickness, *loads, *_crush(recipe, loads[0].value)]
    found += [stated(figure, drawing) for figure in others]
    return {figure.key: figure for figure in found}


def _crush(recipe: MarineRecipe, force: Decimal) -> tuple[Figure, Figure]:
    shell = recipe.part
    size, width, t = shell.outside_diameter_mm, shell.width_mm, trimmed(shell.thickness)
    value = rd31.least_crush(force, size, width, shell.thickness)
    working = f"0.7 π × {force} × ({size} − {t}) / (2 × {rd31.STEEL_MODULUS} × {t} × {width})"
    least = cited("crush_min_mm", term("Least crush height"), value, working, "1.19")
    least = stated(least, recipe.drawing)
    value = rd31.most_crush(least.value, size)
    working = f"{least.value} + 0.0015 + 0.00015 × {size}"
    most = cited("crush_max_mm", term("Greatest crush height"), value, working, "1.19")
    return least, stated(most, recipe.drawing)


def _free_diameter(shell: Shell) -> Iterator[Figure]:
    size, t = shell.outside_diameter_mm, trimmed(shell.thickness)
    least, most = rd31.free_diameter(size, shell.thickness)
    working = f"(1 + 0.000104 × {size} / {t}) × {size}"
    yield cited("free_diameter_min_mm", term("Least free diameter"), least, working, "1.21")
    working = f"(1 + 0.000208 × {size} / {t}) × {size}"
    yield cited("free_diameter_max_mm", term("Greatest free diameter"), most, working, "1.21")


def _wall_tolerance(shell: Shell) -> Figure:
    size = shell.outside_diameter_mm
    row = rd31.WALL_TOLERANCE[size]
    value = row.coated if shell.coated else row.plain
    return cited("wall_tolerance_mm", term("Wall tolerance, minus"), value, f"D_o = {size}", "1.14")


def _oil_clearance(shell: Shell) -> Iterator[Figure]:
    if shell.bearing is None:
        return
    shares = rd31.oil_clearance_shares(shell.bearing, shell.material)
    if shares is None:
        problem = say(
            "no_clearance",
            "Clause 1.22 gives no oil clearance for this bearing and lining. Leave it out.",
        )
        raise InputError(problem.at("part.bearing"))
    journal = shell.journal_diameter_mm or shell.outside_diameter_mm - 2 * shell.wall_thickness_mm
    for (end, label), share in zip(OIL_CLEARANCES.items(), shares, strict=True):
        value = round_to(share * journal, MICROMETRE)
        yield cited(f"oil_clearance_{end}_mm", label, value, f"{share} × {journal}", "1.22")
