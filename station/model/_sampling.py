"""A recipe's `[sampling]`."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from station.model._message import Frozen, InputError, Message, say
from station.model._values import Number, not_a_choice, parse_number
from station.standards import iso2859

LARGEST_LOT = 10_000_000
_USUAL_RISK = Decimal(10)


def _tabled(aql: Decimal) -> Decimal:
    if aql not in iso2859.AQLS:
        raise InputError(not_a_choice(map(str, iso2859.AQLS)))
    return iso2859.AQLS[iso2859.AQLS.index(aql)]


def _whole(value: object) -> int:
    # “1,000” and “1.000” are a thousand to some and one to others.
    digits = "".join(str(value).split())
    if not (digits.isascii() and digits.isdigit() and len(digits) < 12):
        raise InputError(say("not_a_count", "Write the number of parts in digits, like 1200."))
    return int(digits)


Quantity = Annotated[int, Field(ge=1, le=LARGEST_LOT), BeforeValidator(_whole)]
_Percent = Annotated[Decimal, Field(ge=Decimal("0.01"), lt=100), BeforeValidator(parse_number)]


class Sampling(Frozen):
    """A zero-defect plan, or ISO 2859-1 by `aql` and `level`."""

    limiting_percent: _Percent | None = None
    risk_percent: _Percent | None = None
    aql: Annotated[Number, AfterValidator(_tabled)] | None = None
    level: iso2859.Level | None = None

    @model_validator(mode="after")
    def _is_one_plan(self) -> Self:
        by_table = self.aql or self.level
        zero_defect = self.limiting_percent or self.risk_percent
        if (by_table and zero_defect) or not (self.aql or self.limiting_percent):
            raise InputError(
                say(
                    "one_plan",
                    "Give limiting_percent, with or without risk_percent; or aql, with or without "
                    "level.",
                )
            )
        return self

    def plan(self, quantity: int, *, tightened: bool = False) -> iso2859.SamplePlan:
        if self.aql:
            return iso2859.single_plan(quantity, self.aql, self.level or "II", tightened=tightened)
        assert self.limiting_percent
        return iso2859.zero_defect_plan(
            quantity, self.limiting_percent, self.risk_percent or _USUAL_RISK
        )

    def described(self, *, tightened: bool = False) -> Message:
        if not self.aql:
            return say(
                "zero_defect",
                "Zero defects, limiting share {share} %, risk {risk} %",
                share=self.limiting_percent,
                risk=self.risk_percent or _USUAL_RISK,
            )
        values = {"aql": self.aql, "level": self.level or "II"}
        if tightened:
            return say("iso2859", "ISO 2859-1, AQL {aql}, level {level}, tightened", **values)
        return say("iso2859", "ISO 2859-1, AQL {aql}, level {level}, normal", **values)
