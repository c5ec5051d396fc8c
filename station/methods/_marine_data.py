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
    parse_number,
    say,
    term,
    trimmed,
)
from station.standards import MICROMETRE, rd31, round_to

STANDARD = RD_31.designation
_ANNEX = f"{STANDARD}, 1.19"
# Only for a stated load to be held against.
_MIDDLING_LOAD = Decimal(55)
OIL_CLEARANCES = {"min": term("Least oil clearance"), "max": term("Greatest oil clearance")}

_SpecificLoad = Annotated[
    Decimal,
    Field(ge=rd31.LEAST_SPECIFIC_LOAD, le=rd31.MOST_SPECIFIC_LOAD),
    BeforeValidator(parse_number),
]


class Shell(Section):
    """The wall is at its upper limit."""

    # Only stored recipes have any.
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
            choices = ", ".join(rd31.LINING_MODULUS)
            raise InputError(
                say("not_a_choice", "Choose one of {choices}.", choices=choices).at("material")
            )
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


def figures_of(recipe: MarineRecipe) -> dict[str, Figure]:
    """The engine maker's figures, on the drawing, come before the computed ones."""
    shell, drawing = recipe.part, recipe.drawing
    modulus = rd31.LINING_MODULUS[shell.material]
    working = f"{shell.steel} + {shell.lining} × {modulus} / {rd31.STEEL_MODULUS}"
    thickness = Figure(
        "reduced_thickness_mm",
        term("Reduced thickness t"),
        trimmed(shell.thickness),
        "mm",
        working,
        _ANNEX,
    )
    specific = shell.specific_load_mpa or _MIDDLING_LOAD
    force = rd31.load(specific, shell.width_mm, shell.thickness)
    working = f"{specific} × {shell.width_mm} × {thickness.value}"
    loads = drawing.loads(Figure("checking_load_n", term("Load P"), force, "N", working, _ANNEX))
    others = (*_free_diameter(shell), _wall_tolerance(shell), *_oil_clearance(shell))
    found = (
        thickness,
        *loads,
        *_crush(recipe, loads[0].value),
        *(stated(f, drawing) for f in others),
    )
    return {figure.key: figure for figure in found}


def _crush(recipe: MarineRecipe, force: Decimal) -> tuple[Figure, Figure]:
    shell = recipe.part
    size, width, t = shell.outside_diameter_mm, shell.width_mm, trimmed(shell.thickness)
    value = rd31.least_crush(force, size, width, shell.thickness)
    working = f"0.7 π × {force} × ({size} − {t}) / (2 × {rd31.STEEL_MODULUS} × {t} × {width})"
    least = stated(
        Figure("crush_min_mm", term("Least crush height"), value, "mm", working, _ANNEX),
        recipe.drawing,
    )
    value, working = (
        rd31.most_crush(least.value, size),
        f"{least.value} + 0.0015 + 0.00015 × {size}",
    )
    most = Figure("crush_max_mm", term("Greatest crush height"), value, "mm", working, _ANNEX)
    return least, stated(most, recipe.drawing)


def _free_diameter(shell: Shell) -> Iterator[Figure]:
    size, t, clause = shell.outside_diameter_mm, trimmed(shell.thickness), f"{STANDARD}, 1.21"
    least, most = rd31.free_diameter(size, shell.thickness)
    yield Figure(
        "free_diameter_min_mm",
        term("Least free diameter"),
        least,
        "mm",
        f"(1 + 0.000104 × {size} / {t}) × {size}",
        clause,
    )
    yield Figure(
        "free_diameter_max_mm",
        term("Greatest free diameter"),
        most,
        "mm",
        f"(1 + 0.000208 × {size} / {t}) × {size}",
        clause,
    )


def _wall_tolerance(shell: Shell) -> Figure:
    size = shell.outside_diameter_mm
    row = rd31.WALL_TOLERANCE[size]
    value, label = row.coated if shell.coated else row.plain, term("Wall tolerance, minus")
    return Figure("wall_tolerance_mm", label, value, "mm", f"D_o = {size}", f"{STANDARD}, 1.14")


def _oil_clearance(shell: Shell) -> Iterator[Figure]:
    if shell.bearing is None:
        return
    if (shares := rd31.oil_clearance_shares(shell.bearing, shell.material)) is None:
        none = say(
            "no_clearance",
            "Clause 1.22 gives no oil clearance for this bearing and lining. Leave it out.",
        )
        raise InputError(none.at("part.bearing"))
    journal = shell.journal_diameter_mm or shell.outside_diameter_mm - 2 * shell.wall_thickness_mm
    for (end, label), share in zip(OIL_CLEARANCES.items(), shares, strict=True):
        value = round_to(share * journal, MICROMETRE)
        yield Figure(
            f"oil_clearance_{end}_mm",
            label,
            value,
            "mm",
            f"{share} × {journal}",
            f"{STANDARD}, 1.22",
        )
