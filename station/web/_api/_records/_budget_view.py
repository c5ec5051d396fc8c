"""An uncertainty budget as JSON."""

from typing import Self

from pydantic import BaseModel

from station.exchange import as_number
from station.language import Language
from station.model import Budget, Contribution


class InputView(BaseModel):
    """`standard_mm` is null for one that is not known."""

    name: str
    label: str
    value: float | None
    unit: str
    divisor: float
    sensitivity: float | None
    standard_mm: float | None
    source: str

    @classmethod
    def of(cls, line: Contribution, language: Language) -> Self:
        return cls(
            name=line.key,
            label=language.say(line.label),
            value=as_number(line.value),
            unit=line.unit,
            divisor=float(line.divisor.value),
            sensitivity=as_number(line.gain),
            standard_mm=as_number(line.standard_mm),
            source=language.say(line.source),
        )


class BudgetView(BaseModel):
    inputs: list[InputView]
    unknown: list[str]
    standard_mm: float
    expanded_mm: float

    @classmethod
    def of(cls, budget: Budget, language: Language) -> Self:
        return cls(
            inputs=[InputView.of(line, language) for line in budget.lines],
            unknown=[line.key for line in budget.unknown],
            standard_mm=float(budget.standard_mm),
            expanded_mm=float(budget.expanded_mm),
        )
