"""A lot as JSON."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Self

from pydantic import BaseModel, Field

from station.exchange import GradeView, MessageView
from station.language import LANGUAGES, Language
from station.lots import (
    CheckSummary,
    Coverage,
    Finding,
    Graded,
    Portion,
    PressState,
    Run,
    findings_in,
)
from station.model import Answer, Delivery, LotState, Tally
from station.quality import Certificate, Validity, answers_to, certificates_of, left_to_deliver
from station.store import EvaluatedLot, Lot, Store

MOST_RECORDS = 1000


class GradeCount(GradeView):
    parts: int

    @classmethod
    def each(cls, grades: Iterable[Graded], language: Language) -> list[Self]:
        return [cls(**dict(GradeView.of(grade, language)), parts=grade.parts) for grade in grades]


class SamplingView(BaseModel):
    recipe: str
    plan: str
    sample: int
    accept: int
    reject: int
    tightened: bool
    measured: int
    bad: int
    sorting: bool

    @classmethod
    def of(cls, coverage: Coverage, language: Language) -> Self | None:
        if not coverage.sampling:
            return None
        plan = language.say(coverage.sampling.described(tightened=coverage.tightened))
        return cls(**dict(coverage), plan=plan, reject=coverage.reject)


class AnswerView(BaseModel):
    answer: Answer
    reason: str
    actor: str
    at: datetime
    parts: int
    scrapped: int | None


class PortionView(BaseModel):
    """It lies between two good checks. With none, it reaches to that end of the run."""

    after: CheckSummary | None
    before: CheckSummary | None
    parts: int | None = Field(description="At least so many, by the press's counts.")

    @classmethod
    def of(cls, portion: Portion) -> Self:
        ends = (portion.opening, portion.closing)
        after, before = (CheckSummary.of(check) if check else None for check in ends)
        return cls(after=after, before=before, parts=portion.parts)


class RunView(BaseModel):
    recipe: str
    state: PressState
    due_at: datetime | None
    checks: list[CheckSummary]

    @classmethod
    def of(cls, run: Run) -> Self:
        checks = list(map(CheckSummary.of, run.checks))
        return cls(recipe=run.recipe, state=run.state, due_at=run.due, checks=checks)


class FindingView(BaseModel):
    id: str
    code: str
    message: str
    open: bool
    parts: int
    waiting: int
    records: list[str] = Field(description="Of the first 1000 parts that wait for an answer.")
    choices: list[Answer]
    answers: list[AnswerView]
    portion: PortionView | None

    @classmethod
    def of(cls, finding: Finding, choices: list[Answer], language: Language) -> Self:
        return cls(
            id=finding.id,
            code=finding.rule.cause,
            message=language.say(finding.found.message),
            open=finding.open,
            parts=len(finding.found.parts),
            waiting=len(finding.waiting),
            records=[part.last.id for part in finding.waiting[:MOST_RECORDS]],
            choices=choices,
            portion=PortionView.of(finding.found.portion) if finding.found.portion else None,
            answers=[
                AnswerView(
                    **dict(entry.event),
                    actor=entry.actor,
                    at=entry.time,
                    parts=len(entry.event.records),
                )
                for entry in finding.answers
            ],
        )


class CertificateView(BaseModel):
    number: str
    status: Validity
    issued_at: datetime
    signer: str
    supersedes: str | None
    superseded_by: str | None
    reason: str | None = Field(description="Why it was withdrawn or superseded.")
    sha256: dict[str, str]
    delivery: Delivery | None = Field(description="Null for the certificate of a release.")

    @classmethod
    def of(cls, certificate: Certificate) -> Self:
        entry = certificate.issued
        return cls(
            number=certificate.number,
            status=certificate.validity,
            issued_at=entry.time,
            signer=entry.event.signer.name,
            supersedes=entry.event.supersedes,
            superseded_by=certificate.superseded_by,
            reason=certificate.because,
            sha256={key: its for key, its in entry.event.digests.items() if key in LANGUAGES},
            delivery=certificate.delivery,
        )


class LotSummary(BaseModel):
    name: str
    station: str
    state: LotState
    recipe: str
    opened_at: datetime
    quantity: int | None
    customer: str | None
    order: str | None
    in_doubt: bool = Field(description="It is released, and has a finding with no answer.")
    open_findings: int
    released_quantity: int = Field(description="The parts that its release covers, or 0.")

    @classmethod
    def of_lot(cls, lot: Lot, **more: Any) -> Self:
        known = {"in_doubt": lot.in_doubt, "open_findings": len(lot.summary.findings)}
        known["released_quantity"] = lot.summary.released
        return cls.model_validate(vars(lot) | dict(lot.summary.particulars) | known | more)


class LotPage(BaseModel):
    items: list[LotSummary]
    next: str | None


class LotView(LotSummary):
    tally: Tally
    blockers: list[MessageView]
    findings: list[FindingView]
    certificates: list[CertificateView]
    sampling: SamplingView | None = Field(description="The first of `samplings`.")
    samplings: list[SamplingView]
    grades: list[GradeCount] = Field(description="Of the parts that can be shipped.")
    requires: list[str]
    to_do: list[str] = Field(description="Of those recipes, the ones that are not done.")
    runs: list[RunView]
    scrapped: int = Field(description="Of the portions that were held.")
    left_to_deliver: int
    trace: dict[str, list[str]] = Field(description="Each field's values, as corrected.")
    seen: int

    @classmethod
    def of(cls, store: Store, evaluated: EvaluatedLot, language: Language) -> Self:
        lot, evaluation = evaluated.lot, evaluated.evaluation
        views = [SamplingView.of(coverage, language) for coverage in evaluation.coverage]
        samplings = [view for view in views if view]
        certificates = certificates_of(lot, evaluation.lot.history.audit_events)
        return cls.of_lot(
            lot,
            tally=lot.summary.tally,
            blockers=[MessageView.of(blocker, language) for blocker in evaluation.blockers()],
            findings=[
                FindingView.of(finding, answers_to(store, lot, finding), language)
                for finding in findings_in(evaluation, lot.state)
            ],
            certificates=list(map(CertificateView.of, certificates)),
            sampling=samplings[0] if samplings else None,
            samplings=samplings,
            grades=GradeCount.each(lot.summary.grades, language),
            requires=list(lot.summary.required),
            to_do=lot.summary.still_to_do,
            runs=list(map(RunView.of, evaluation.lot.runs)),
            scrapped=evaluation.scrapped,
            left_to_deliver=left_to_deliver(lot, certificates),
            trace=lot.summary.traces,
            seen=lot.changed,
        )
