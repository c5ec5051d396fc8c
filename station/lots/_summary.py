"""A summary of a lot's evaluation, small enough to store for pages and for the bench."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Self

from pydantic import Field

from station.lots._coverage import Coverage
from station.lots._evaluation import Finding, LotEvaluation
from station.lots._parts import Part
from station.lots._rule import Rule
from station.lots._rules import RULES
from station.lots._run_summary import RunSummary
from station.lots._traces import Current, current_of, former_names
from station.model import (
    Disposition,
    Frozen,
    Grade,
    LotChanged,
    LotDetails,
    LotState,
    Message,
    Tally,
    in_order,
)

_MOST_NAMED, _MOST_LISTED = 10, 100


class OpenFinding(Frozen):
    """`first` has the records of its first parts, and `record` is the one that shows its cause."""

    id: str
    cause: str
    message: Message
    parts: int
    first: tuple[str, ...] = ()
    record: str | None = None
    is_on_a_portion: bool = False

    @classmethod
    def of(cls, finding: Finding) -> Self:
        return cls(
            id=finding.id,
            cause=finding.rule.cause,
            message=finding.found.message,
            parts=len(finding.waiting),
            first=_first_records(finding.waiting),
            record=finding.found.record,
            is_on_a_portion=finding.found.portion is not None,
        )

    @property
    def rule(self) -> Rule:
        return next(rule for rule in RULES if rule.cause == self.cause)


class Graded(Grade):
    parts: int


def graded(counts: Mapping[str, int]) -> tuple[Graded, ...]:
    """The grades in their natural order. The keys of `counts` are packed grades."""
    grades = (Graded(**dict(Grade.unpacked(key)), parts=parts) for key, parts in counts.items())
    return tuple(sorted(grades, key=lambda grade: in_order(grade.name)))


class Awaited(Frozen):
    """A part that QA wants measured again. Its time and value name one that has no serial."""

    serial: str | None = None
    started: datetime
    value: float | None = None


class Summary(Frozen):
    """`awaited` has the first few parts that QA wants measured again.

    `fails` has the records of the first failed parts that await a decision. `grades` counts the
    parts that can be shipped. `released` is how many parts its release covers, or nought.
    """

    recipes: tuple[str, ...] = ()
    fails: tuple[str, ...] = ()
    more_fails: bool = False
    tally: Tally = Tally()
    particulars: LotDetails = LotDetails()
    coverage: tuple[Coverage, ...] = ()
    findings: tuple[OpenFinding, ...] = ()
    awaited: dict[str, tuple[Awaited, ...]] = Field(default_factory=dict)
    grades: tuple[Graded, ...] = ()
    required: tuple[str, ...] = ()
    lacking: tuple[str, ...] = ()
    runs: tuple[RunSummary, ...] = ()
    releasable: int = 0
    released: int = 0
    scrapped: int = 0
    kept_back: int = 0
    traces: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    former_names: tuple[str, ...] = ()
    current: Current = Current()

    @classmethod
    def of(cls, evaluation: LotEvaluation, state: LotState) -> Self:
        fails = [] if state.is_end else evaluation.undecided_fails
        findings = [] if state.is_given_up else findings_in(evaluation, state)
        return cls(
            recipes=tuple(evaluation.lot.by_recipe),
            fails=_first_records(fails),
            more_fails=len(fails) > _MOST_LISTED,
            tally=evaluation.tally,
            particulars=evaluation.lot.details,
            coverage=tuple(evaluation.coverage),
            findings=tuple(OpenFinding.of(finding) for finding in findings if finding.open),
            awaited=_awaited(evaluation),
            grades=_grades(evaluation),
            required=evaluation.lot.required,
            lacking=tuple(evaluation.lot.lacking),
            runs=tuple(map(RunSummary.of, evaluation.lot.runs)),
            releasable=evaluation.releasable,
            released=_released(evaluation) if state is LotState.RELEASED else 0,
            scrapped=evaluation.scrapped,
            kept_back=len(set(evaluation.lot.kept_back.values())),
            traces=dict(evaluation.lot.traces),
            current=current_of(evaluation.lot.history),
            former_names=former_names(evaluation.lot.history),
        )

    @property
    def still_to_do(self) -> list[str]:
        """The required recipes that have not begun, or have not reached their count."""
        short = {x.recipe for x in self.coverage if x.target and x.measured < x.target}
        return [each for each in self.required if each in self.lacking or each in short]

    def of_recipe(self, recipe: str) -> Coverage | None:
        return next((each for each in self.coverage if each.recipe == recipe), None)

    def run_of(self, recipe: str) -> RunSummary | None:
        return next((each for each in self.runs if each.recipe == recipe), None)


def _released(evaluation: LotEvaluation) -> int:
    """The quantity that was signed. It is worked out for release 0.2.0 and for a bench's copy."""
    releases = [x.event.release for x in evaluation.lot.history.of(LotChanged) if x.event.release]
    signed = releases[-1].quantity if releases else None
    return evaluation.releasable if signed is None else signed


def _first_records(parts: Sequence[Part]) -> tuple[str, ...]:
    return tuple(part.last.id for part in parts[:_MOST_LISTED])


def _grades(evaluation: LotEvaluation) -> tuple[Graded, ...]:
    results = (part.last for part in evaluation.lot.parts)
    return graded(
        Counter(r.grade for r in results if r.grade and evaluation.dispositions[r.id].ships)
    )


def findings_in(evaluation: LotEvaluation, state: LotState) -> list[Finding]:
    """The findings to show. While a lot is open, what it merely lacks so far is left out."""
    return [f for f in evaluation.findings if not (f.rule.at_end and state is LotState.OPEN)]


def _awaited(evaluation: LotEvaluation) -> dict[str, tuple[Awaited, ...]]:
    """Those with no number come first, in the order in which verdicts are taken for retests."""
    parts = [each for each in evaluation.lot.unusual if each.disposition is Disposition.AWAITED]
    parts.sort(key=lambda part: (bool(part.last.serial), part.last.number))
    named: dict[str, list[Awaited]] = {}
    for part in parts:
        its_own, last = named.setdefault(part.recipe, []), part.last
        if len(its_own) < _MOST_NAMED:
            its_own.append(Awaited(serial=last.serial, started=last.started, value=last.value))
    return {recipe: tuple(each) for recipe, each in named.items()}
