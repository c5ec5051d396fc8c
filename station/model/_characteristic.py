"""A characteristic that a recipe names itself."""

import re
from decimal import Decimal
from typing import Literal, NamedTuple, Self, cast, get_args

from pydantic import Field, field_validator, model_validator

from station.model._message import Frozen, InputError, say
from station.model._size import SIZE_OR_LIMITS, DrawnSize, size_in, with_limits
from station.model._values import (
    Line,
    Name,
    NotNegative,
    Number,
    Positive,
    printable,
    require_order,
)

LENGTH_UNITS = ("mm", "мм")

Operation = Literal["difference", "mean", "least", "greatest", "range"]
_NAME = r"[a-z][a-z0-9_]{0,39}"
_DIFFERENCE = re.compile(rf"({_NAME})\s*[-−–]\s*({_NAME})")
_CALL = re.compile(rf"([a-z]+)\s*\(\s*({_NAME}(?:\s*[,;]\s*{_NAME})*)\s*\)")
_OPERATIONS = {"min": "least", "max": "greatest"} | {name: name for name in get_args(Operation)}

NEEDS_LIMITS = say(
    "own_limits", "A value needs a limit, unless a formula uses it; a yes-no has none."
)


class Formula(NamedTuple):
    operation: Operation
    names: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read one of the few known forms. The text is never run as code."""
        difference = _DIFFERENCE.fullmatch(text.lower())
        if difference:
            return cls("difference", difference.groups())
        call = _CALL.fullmatch(text.lower())
        if call and call[1] in _OPERATIONS:
            operation = cast("Operation", _OPERATIONS[call[1]])
            names = tuple(re.findall(_NAME, call[2]))
            if operation != "difference" or len(names) == 2:
                return cls(operation, names)
        raise InputError(
            say(
                "bad_formula",
                "“{text}” is not a formula. Write a - b, mean(a, b), least(a, b), greatest(a, b) "
                "or range(a, b), with the keys of earlier characteristics.",
                text=printable(text[:60]),
            )
        )


class OwnCharacteristic(Frozen):
    """A value that is typed, read from a `gauge` or worked out; or a question whose right answer
    is yes. The gauge is set on a master of `master_mm`, or else closed."""

    name: str
    label: Line
    balloon: str | None = Field(default=None, pattern=r"^[\w.]{1,8}$", coerce_numbers_to_str=True)
    type: Literal["value", "yes-no"] = "value"
    unit: str = Field(default="mm", pattern=r"^[^\x00-\x1f]{0,12}$")
    # As the drawing prints it. It gives `lower` and `upper`, which are stored beside it.
    size: Name | None = None
    lower: Number | None = None
    upper: Number | None = None
    nominal: Number | None = None
    upper_deviation: Number | None = None
    lower_deviation: Number | None = None
    gauge: Name | None = None
    master_mm: NotNegative | None = None
    resolution_mm: Positive | None = None
    points: int = Field(default=1, ge=1, le=20)
    take: Literal["each", "mean", "least", "greatest", "range"] = "each"
    formula: Line | None = None

    @property
    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        if self.nominal is None:
            return self.lower, self.upper
        lower, upper = self.lower_deviation, self.upper_deviation
        return (
            None if lower is None else self.nominal + lower,
            None if upper is None else self.nominal + upper,
        )

    @property
    def drawn(self) -> DrawnSize | None:
        return DrawnSize.parse(self.size) if self.size else None

    @property
    def has_a_lone_deviation(self) -> bool:
        """Only a recipe of an earlier release can. It left the other side with no limit."""
        return (self.upper_deviation is None) != (self.lower_deviation is None)

    @property
    def is_judged(self) -> bool:
        return self.type == "yes-no" or self.limits != (None, None)

    @property
    def title(self) -> str:
        return f"({self.balloon}) {self.label}" if self.balloon else self.label

    @property
    def worked_out(self) -> Formula | None:
        return Formula.parse(self.formula) if self.formula else None

    @model_validator(mode="before")
    @classmethod
    def _with_the_limits_of_its_size(cls, given: object) -> object:
        if not isinstance(given, dict) or given.get("size") is None:
            return given
        size = size_in(given)
        if size.unit and given.get("unit", "mm") not in LENGTH_UNITS:
            problem = say("size_unit", "Leave the unit at mm, or take it out of the size.")
            raise InputError(problem.at("unit"))
        if not given.keys().isdisjoint(("nominal", "upper_deviation", "lower_deviation")):
            raise InputError(SIZE_OR_LIMITS.at("size"))
        return with_limits(given, {"lower": size.lower, "upper": size.upper})

    @field_validator("name", mode="before")
    @classmethod
    def _is_a_key(cls, name: object) -> object:
        if not re.fullmatch(_NAME, str(name)):
            problem = say(
                "bad_key",
                "A key has small Latin letters, digits and “_”. Leave it empty to have one made.",
            )
            raise InputError(problem)
        return name

    @field_validator("formula")
    @classmethod
    def _is_allowed(cls, text: str | None) -> str | None:
        if text:
            Formula.parse(text)
        return text

    @model_validator(mode="after")
    def _has_one_kind_of_limits(self) -> Self:
        deviations = self._given("upper_deviation", "lower_deviation")
        if self.type == "yes-no" and self._given("lower", "upper", "nominal", *deviations):
            raise InputError(NEEDS_LIMITS)
        both_kinds = self.nominal is not None and self._given("lower", "upper")
        if both_kinds or (deviations and self.nominal is None):
            raise InputError(
                say("own_limits", "Give either lower and upper, or a nominal with its deviations.")
            )
        keys = ("lower_deviation", "upper_deviation") if deviations else ("lower", "upper")
        if len(self._given(*keys)) == 2:
            require_order(keys[0], getattr(self, keys[0]), keys[1], getattr(self, keys[1]))
        return self

    @model_validator(mode="after")
    def _is_taken_in_one_way(self) -> Self:
        misplaced = []
        if self.type == "yes-no" or self.formula:
            misplaced += self._given("gauge")
            if self.points > 1:
                misplaced.append("points")
        if self.type == "yes-no":
            misplaced += self._given("formula")
        if not self.gauge:
            misplaced += self._given("master_mm", "resolution_mm")
        if misplaced:
            problem = say("does_not_apply", "This does not go with the other keys. Leave it out.")
            raise InputError(problem.at(misplaced[0]))
        if self.gauge and self.unit not in LENGTH_UNITS:
            raise InputError(say("gauge_unit", "A gauge gives mm.").at("unit"))
        if self.take == "range" and self.points == 1:
            raise InputError(say("too_few", "A range needs two values or more.").at("points"))
        return self

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]
