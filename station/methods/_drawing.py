"""The parts of a recipe that several methods share."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, Field, model_validator

from station.methods._sizes import Sized, deviations_from
from station.model import (
    AskValue,
    AskYesNo,
    DrawnSize,
    Figure,
    Frozen,
    InputError,
    Limit,
    Message,
    Number,
    Positive,
    parse_number,
    require_order,
    say,
    term,
    trimmed,
)
from station.standards import Material, iso12307, reduced_area

NOT_BOTH = say(
    "wall_and_bore", "A drawing controls the wall thickness or the inside diameter, never both."
)
Item = tuple[Limit, AskValue | AskYesNo]
_Grooves = Annotated[Decimal, Field(ge=0, le=60), BeforeValidator(parse_number)]


def stated(figure: Figure, drawing: BaseModel) -> Figure:
    """Use the drawing's value if it states one, and keep the computed value beside it."""
    value = getattr(drawing, figure.key)
    if value is None or value == figure.value:
        return figure
    return replace(figure, value=value, computed=figure.value)


def designation(test: str) -> Message:
    """How a drawing names the test (ISO 3547-2, clause 11)."""
    return say("designation", "Test ISO 3547-{test}", test=test)


def yes(name: str, label: str) -> Limit:
    """The limit of a question whose answer must be yes."""
    return Limit(
        name=name, label=label, unit="", lower=Decimal(1), upper=Decimal(1), attribute=True
    )


def off_size(what: str, size: Decimal, needed: Decimal, allowed: Decimal) -> Iterator[Message]:
    if abs(size - needed) > allowed:
        yield wrong_size(what, size, needed, allowed)


def wrong_size(what: str, size: Decimal, needed: Decimal, allowed: Decimal) -> Message:
    return say(
        "tooling_size.plus_minus",
        "{what}: {size} mm, and this part needs {needed} ± {limit} mm. Choose other tooling.",
        what=what,
        size=size,
        needed=needed,
        limit=allowed,
    )


def outside(what: str, size: Decimal, least: Decimal, most: Decimal) -> Iterator[Message]:
    if not least <= size <= most:
        yield say(
            "tooling_size.between",
            "{what}: {size} mm, and this part needs {least} to {most} mm. Choose other tooling.",
            what=what,
            size=size,
            least=least,
            most=most,
        )


def ask_between(name: str, label: str, lower: Decimal | None, upper: Decimal) -> Item:
    """The limit and the question for a size that the operator measures and types."""
    question = AskValue(name, measure(label), possible=(upper / 2, upper * 2))
    return Limit(name=name, label=label, lower=lower, upper=upper), question


def measure(label: str) -> Message:
    return say("own", "Measure and enter: {label}.", label=label)


def too_narrow(width: Decimal, needed: Decimal) -> Iterator[Message]:
    if width < needed:
        yield say(
            "tooling_width.part",
            "The tooling is {width} mm wide and this part needs {needed} mm. Choose wider tooling.",
            width=width,
            needed=needed,
        )


class Section(Frozen):
    """The wall of a bush or of a half bearing."""

    outside_diameter_mm: Positive
    width_mm: Positive
    wall_thickness_mm: Positive
    steel_thickness_mm: Positive | None = None
    material: Material
    grooves_percent: _Grooves = Decimal(0)

    @property
    def steel(self) -> Decimal:
        if self.material is Material.STEEL:
            return self.wall_thickness_mm
        return self.steel_thickness_mm or Decimal(0)

    @property
    def lining(self) -> Decimal:
        return self.wall_thickness_mm - self.steel

    @property
    def area(self) -> Decimal:
        return reduced_area(
            self.material, self.width_mm, self.steel, self.lining, self.grooves_percent
        )

    def area_figure(self, clause: str) -> Figure:
        divisor = self.material.lining_divisor
        layers = f"({self.steel} + {self.lining}/{divisor})" if divisor else f"{self.steel}"
        working = f"{self.width_mm} × {layers}"
        if self.area != reduced_area(self.material, self.width_mm, self.steel, self.lining):
            working += f" × (1 − {self.grooves_percent}/100)"
        label = term("Reduced cross-section A_cal")
        return Figure("reduced_area_mm2", label, trimmed(self.area), "mm²", working, clause)

    @model_validator(mode="after")
    def _layers_fit(self) -> Self:
        if self.material.solid and self.steel_thickness_mm is not None:
            text = say("solid_material", "Leave out steel_thickness_mm for a solid material.")
            raise InputError(text)
        if not self.material.solid and self.steel_thickness_mm is None:
            raise InputError(say("lined_material", "A lined material needs steel_thickness_mm."))
        if not self.material.solid and self.lining <= 0:
            raise InputError(
                say(
                    "steel_thicker_than_wall",
                    "steel_thickness_mm ({steel}) must be less than wall_thickness_mm ({wall}).",
                    steel=self.steel,
                    wall=self.wall_thickness_mm,
                )
            )
        return self

    @model_validator(mode="after")
    def _has_a_bore(self) -> Self:
        if 2 * self.wall_thickness_mm >= self.outside_diameter_mm:
            raise InputError(
                say("no_bore", "wall_thickness_mm must be less than half of outside_diameter_mm.")
            )
        return self


def load_tolerance(symbol: str, force: Decimal, drawing: BaseModel) -> Figure:
    percent, label = iso12307.load_tolerance_percent(force), term("Load tolerance ±")
    working, clause = f"{symbol} = {force}", "ISO 12307-1, 8.2"
    return stated(Figure("load_tolerance_percent", label, percent, "%", working, clause), drawing)


class Diameter(Sized):
    """A bush's outside diameter with its deviations."""

    limit_keys = ("lower_deviation_mm", "upper_deviation_mm")
    widest_mm = Decimal("0.15")

    outside_diameter_mm: Positive
    upper_deviation_mm: Number
    lower_deviation_mm: Number

    @classmethod
    def keys_for(cls, size: DrawnSize, given: dict[str, Any]) -> dict[str, Decimal | None]:
        return deviations_from(size, given.get("outside_diameter_mm"))

    @property
    def drawn(self) -> DrawnSize:
        unit = super().drawn.unit
        return DrawnSize(self.smallest, self.largest, self.outside_diameter_mm, unit)

    @property
    def largest(self) -> Decimal:
        return self.outside_diameter_mm + self.upper_deviation_mm

    @property
    def smallest(self) -> Decimal:
        return self.outside_diameter_mm + self.lower_deviation_mm

    @property
    def drawing_line(self) -> Message:
        return say(
            "diameter",
            "Outside diameter D_o = {lower} to {upper} mm",
            lower=self.smallest,
            upper=self.largest,
        )

    @model_validator(mode="after")
    def _deviations_are_sane(self) -> Self:
        lower, upper = self.lower_deviation_mm, self.upper_deviation_mm
        require_order("lower_deviation_mm", lower, "upper_deviation_mm", upper)
        if max(abs(lower), abs(upper)) > self.outside_diameter_mm / 10:
            raise InputError(
                say(
                    "deviation_too_large",
                    "upper_deviation_mm and lower_deviation_mm are deviations in mm, such as "
                    "0.085. These are over a tenth of the diameter.",
                )
            )
        return self
