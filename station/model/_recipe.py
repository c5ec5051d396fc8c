"""The keys that every recipe has, whatever its method."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from station.model._characteristic import NEEDS_LIMITS, OwnCharacteristic
from station.model._control_plan import ControlPlan
from station.model._message import Frozen, InputError, say
from station.model._sampling import Sampling
from station.model._values import (
    Line,
    Name,
    NotNegative,
    Numbered,
    names_in,
    parse_number,
)

MOST_TRACE_FIELDS, MOST_REQUIRED = 6, 10
_Target = Annotated[Decimal, Field(ge=Decimal("0.5"), le=5), BeforeValidator(parse_number)]


class Spc(Frozen):
    """How the recipe's characteristics are charted. `rules` are Nelson's, by number."""

    rules: tuple[Annotated[int, Field(ge=1, le=8)], ...] = Field(default=(1,), max_length=8)
    subgroup: int = Field(default=1, ge=1, le=25)
    spread: Literal["range", "deviation"] = "range"
    require_action: bool = False
    target_cpk: _Target | None = None

    @field_validator("rules", mode="before")
    @classmethod
    def _as_in_a_cell(cls, given: object) -> object:
        if isinstance(given, str | int | Decimal):
            return re.findall(r"[^\s,;]+", str(given))
        return given


class StatedInputs(Frozen):
    """What a budget needs and the bench cannot find out. Each is a limit, not a deviation."""

    temperature_difference_c: NotNegative | None = None
    yield_mm: NotNegative | None = None
    form_mm: NotNegative | None = None


class Recipe(Frozen):
    """What every recipe has; each method adds the numbers of its drawing."""

    id: Name
    method: str
    name: Line | None = None
    drawing_number: Name | None = None
    revision: Numbered | None = None
    customer_part_number: Numbered | None = None
    # The standard that the drawing calls up, and its balloon for the method's own size.
    drawing_standard: Name | None = None
    balloon: Numbered | None = None
    # Why its stated values may let other sizes pass than its limits.
    drawing_reason: Line | None = None
    # Why it does without a check standard. The certificate carries this.
    no_check_standard_reason: Line | None = None
    guard_band: bool = False
    decision_rule: Literal["limits", "iso14253-1"] = "limits"
    # What a job says of where its parts came from, such as press or coil.
    trace: tuple[Name, ...] = Field(default=(), max_length=MOST_TRACE_FIELDS)
    # The other recipes of its drawing, without which a lot of it is not released.
    requires: tuple[Name, ...] = Field(default=(), max_length=MOST_REQUIRED)
    control_plan: ControlPlan | None = None
    sampling: Sampling | None = None
    spc: Spc = Spc()
    uncertainty: StatedInputs = StatedInputs()
    characteristics: tuple[OwnCharacteristic, ...] = Field(default=(), max_length=50)

    @property
    def drawing_and_revision(self) -> str | None:
        return " / ".join(each for each in (self.drawing_number, self.revision) if each) or None

    @property
    def wants_proof(self) -> bool:
        return self.decision_rule == "iso14253-1"

    @property
    def charting(self) -> Spc:
        """Its `spc`. Each check of a control plan is a subgroup, unless a patrol is one piece."""
        plan = self.control_plan
        if plan is None:
            return self.spc
        largest = max(plan.first_off, plan.patrol, plan.last_off)
        return self.spc.model_copy(update={"subgroup": largest if plan.patrol > 1 else 1})

    @model_validator(mode="after")
    def _is_inspected_in_one_way(self) -> Self:
        if self.control_plan and self.sampling:
            problem = say("plan_or_sample", "Give a control plan or sampling, but not both.")
            raise InputError(problem.at("control_plan"))
        return self

    @field_validator("characteristics")
    @classmethod
    def _each_is_used(cls, every: tuple[OwnCharacteristic, ...]) -> tuple[OwnCharacteristic, ...]:
        formulas = [own.worked_out for own in every]
        used = {name for formula in formulas if formula for name in formula.names}
        for place, own in enumerate(every):
            if not own.is_judged and own.name not in used:
                raise InputError(NEEDS_LIMITS.at(str(place)))
        return every

    @field_validator("requires", mode="before")
    @classmethod
    def _as_a_list(cls, given: object) -> object:
        return names_in(given)

    @field_validator("trace", mode="before")
    @classmethod
    def _as_in_a_cell(cls, given: object) -> object:
        cells = [given] if isinstance(given, str) else given
        if isinstance(cells, list) and all(isinstance(cell, str) for cell in cells):
            names = [name.strip() for name in re.split(r"[,;]", ";".join(cells))]
            return list(dict.fromkeys(name for name in names if name))
        return given
