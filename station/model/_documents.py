"""What a measurement is set up from. Each is versioned on import and never edited."""

import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AwareDatetime, BeforeValidator, Field, field_validator, model_validator

from station.model._characteristic import NEEDS_LIMITS, OwnCharacteristic
from station.model._control_plan import ControlPlan
from station.model._message import Frozen, InputError, Message, say
from station.model._sampling import Sampling
from station.model._values import (
    Day,
    Line,
    Name,
    NotNegative,
    Numbered,
    Positive,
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


class Tooling(Frozen):
    """What all tooling has; each kind adds its calibrated sizes."""

    called: ClassVar[str]
    # Whether the frame presses on it.
    is_loaded: ClassVar[bool] = False

    id: Name
    kind: str
    calibration_due: Day
    calibrated_on: Day | None = None
    certificate: Name | None = None
    interval_months: int | None = Field(default=None, ge=1, le=120)
    place: Name | None = None

    def faults(self) -> Iterator[Message]:
        """What its own calibration shows to be wrong with it, whatever the part."""
        return iter(())

    @model_validator(mode="before")
    @classmethod
    def _is_due_after_its_interval(cls, given: object) -> object:
        if not isinstance(given, dict) or "calibration_due" in given:
            return given
        try:
            day, months = (
                date.fromisoformat(str(given["calibrated_on"])),
                int(given["interval_months"]),
            )
            year, month = divmod(12 * day.year + day.month - 1 + months, 12)
            due = date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
        except (KeyError, ValueError, TypeError, OverflowError):
            return given  # Its fields then say what is wrong.
        return {**given, "calibration_due": due}


_Percent = Annotated[Decimal, Field(gt=100, le=150), BeforeValidator(parse_number)]
_Travel = Annotated[Decimal, Field(ge=Decimal("0.01"), le=5), BeforeValidator(parse_number)]


class Rules(Frozen):
    """The bench's own limits: the `[rules]` of its settings."""

    peak_load_percent: _Percent = Decimal(110)
    slowest_mm_s: Positive | None = None
    settle_readings: int = Field(default=5, ge=3, le=50)
    settle_ms: int = Field(default=200, ge=0, le=10_000)
    settle_band_mm: NotNegative = Decimal("0.001")
    refresh_ms: int | None = Field(default=None, ge=0, le=10_000)
    settle_timeout_ms: int = Field(default=6000, ge=50, le=60_000)
    stroke_timeout_ms: int = Field(default=20_000, ge=100, le=300_000)
    least_travel_mm: _Travel = Decimal("0.05")
    ram_agreement_mm: Positive | None = None
    ram_witness: bool = True
    zero_strokes: int = Field(default=3, ge=2, le=10)
    zero_agreement_mm: NotNegative = Decimal("0.002")
    drift_limit_mm: Positive = Decimal("0.002")
    total_drift_limit_mm: Positive = Decimal("0.005")
    check_after_parts: int = Field(default=100, ge=1)
    check_after_minutes: Positive = Decimal(60)
    take_back_s: int = Field(default=5, ge=0, le=60)
    answer_timeout_s: int = Field(default=900, ge=1, le=86_400)
    verification_days: int | None = Field(default=None, ge=1, le=3660)
    temperature_age_minutes: Positive = Decimal(120)


class Picture(Frozen):
    media_type: Literal["image/jpeg", "image/png"]
    base64: str


class DocumentKind(StrEnum):
    RECIPE = "recipe"
    TOOLING = "tooling"
    RULES = "rules"


class Version(Frozen):
    """Points at one version of a document."""

    id: str
    version: int


class Provenance(Frozen):
    """The entry of the plant's journal that something was taken from.

    `version` is a document's number there, which need not be its number here. By the `seal` the
    plant knows that it handed this out.
    """

    station: str
    seq: int
    hash: str
    at: AwareDatetime
    actor: str
    version: int | None = None
    seal: str | None = None

    @property
    def key(self) -> str:
        return f"{self.station}:{self.seq}:{self.hash[:8]}"


class Document(Frozen):
    """One version of a recipe, of tooling or of the rules, as stored."""

    kind: DocumentKind
    id: str
    version: int
    content: dict[str, Any]
    station: str
    author: str
    at: AwareDatetime
    origin: Provenance | None = None

    @property
    def ref(self) -> Version:
        return Version(id=self.id, version=self.version)
