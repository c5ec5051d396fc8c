"""A lot's evaluation, as a pure function of its history."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from station.lots._coverage import Coverage
from station.lots._history import AuditEvent, History
from station.lots._parts import Part
from station.lots._quantity import releasable, scrapped_in
from station.lots._rule import Found, LotFacts, Rule
from station.lots._rules import RULES
from station.lots._runs import Portion
from station.lots._states import disposition_in
from station.model import (
    Answer,
    Disposition,
    FindingAnswered,
    LotState,
    Message,
    Release,
    Tally,
    say,
)

# Raise it with any change to the rules. Every lot is then evaluated anew, and the audit accepts
# earlier releases as they were signed.
EVALUATION_VERSION = 7


@dataclass(frozen=True)
class Finding:
    """A cause with the parts that it touches. `waiting` are those with no answer yet."""

    id: str
    rule: Rule
    found: Found
    waiting: Sequence[Part]
    answers: Sequence[AuditEvent[FindingAnswered]]
    open: bool

    @property
    def answer(self) -> FindingAnswered | None:
        """For a portion of a run, QA's last answer, if it still covers the portion."""
        return self.answers[-1].event if self.found.portion and not self.open else None

    @property
    def blocker(self) -> Message:
        return self.found.message.model_copy(update={"code": self.rule.cause})


@dataclass(frozen=True)
class LotEvaluation:
    """The keys of `dispositions` are the records of the parts' final results.

    `releasable` is how many parts a release would cover, if every doubt were let stand.
    """

    lot: LotFacts
    dispositions: Mapping[str, Disposition]
    findings: Sequence[Finding]
    releasable: int

    @property
    def scrapped(self) -> int:
        return scrapped_in(self.lot)

    @property
    def coverage(self) -> Sequence[Coverage]:
        return self.lot.coverage

    @property
    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.open]

    @cached_property
    def in_doubt(self) -> list[Part]:
        return list(_in_doubt(self.findings).values())

    @cached_property
    def undecided_fails(self) -> list[Part]:
        """The failed parts that QA has not decided on. They are rejected unless conceded."""
        failed = (p for p in self.lot.unusual if p.last.outcome == "fail" and not p.ruling)
        return [part for part in failed if self.dispositions[part.last.id] is Disposition.REJECTED]

    @cached_property
    def tally(self) -> Tally:
        dispositions = Counter(self.dispositions.values())
        measurements = self.lot.history.measurements
        outcomes = Counter(each.outcome for each in measurements)
        return Tally(
            parts=len(self.dispositions),
            accepted=dispositions[Disposition.ACCEPTED] + dispositions[Disposition.CONCEDED],
            conceded=dispositions[Disposition.CONCEDED],
            rejected=dispositions[Disposition.REJECTED],
            in_doubt=dispositions[Disposition.IN_DOUBT],
            awaited=dispositions[Disposition.AWAITED],
            voided_parts=dispositions[Disposition.VOIDED],
            repeats=sum(max(0, part.verdicts - 1) for part in self.lot.unusual),
            no_verdict=len(measurements) - outcomes["pass"] - outcomes["fail"] - outcomes[None],
            unfinished=outcomes[None],
            operators=tuple(sorted({each.operator for each in measurements if each.outcome})),
        )

    def blockers(self) -> Iterator[Message]:
        """The reasons why the lot cannot be released."""
        if self.tally.in_doubt:
            yield say(
                "undecided_records",
                "{count} {count:part is|parts are} in doubt. Answer the findings first.",
                count=self.tally.in_doubt,
            )
        yield from (finding.blocker for finding in self.open_findings)
        yield from lacks(self.tally, is_empty=not (self.releasable or self.open_findings))

    def release(self) -> Release:
        ordered = sorted(self.dispositions.items())
        lines = "\n".join(f"{record} {disposition}" for record, disposition in ordered)
        return Release(
            version=EVALUATION_VERSION,
            tally=self.tally,
            fates=hashlib.sha256(lines.encode()).hexdigest(),
            findings=tuple(finding.id for finding in self.findings),
            quantity=self.releasable,
        )


def lacks(tally: Tally, *, is_empty: bool) -> Iterator[Message]:
    """What bars release without being a finding."""
    if tally.unfinished:
        yield say("cycle_under_way", "A cycle of this lot is under way. Wait for it.")
    if is_empty or not tally.accepted:
        yield say("nothing_accepted", "The lot has no accepted part.")


def evaluate_lot(history: History, state: LotState = LotState.CLOSED) -> LotEvaluation:
    lot = LotFacts(history)
    answers = defaultdict(list)
    dispositions = {part.last.id: part.disposition for part in lot.parts}
    for entry in history.of(FindingAnswered):
        answers[entry.event.finding].append(entry)
        is_on_parts = entry.event.scrapped is None
        if is_on_parts and entry.event.concedes:
            for record in entry.event.records:
                if dispositions.get(record) is Disposition.ACCEPTED:
                    dispositions[record] = Disposition.CONCEDED
    findings = [_with_answers(rule, found, answers) for rule in RULES for found in rule.find(lot)]
    scrapped_pieces = _dispose_of_portions(findings, dispositions)
    quantity = releasable(lot, dispositions, scrapped_pieces)
    if state.is_given_up:
        dispositions = {record: disposition_in(state, its) for record, its in dispositions.items()}
    else:
        dispositions |= dict.fromkeys(_in_doubt(findings), Disposition.IN_DOUBT)
    return LotEvaluation(lot, dispositions, findings, quantity)


def _dispose_of_portions(
    findings: Sequence[Finding], dispositions: dict[str, Disposition]
) -> list[Part]:
    """Rejects or concedes a portion's good pieces with it. Gives those counted as its scrap."""
    included = []
    for finding in findings:
        if not (finding.answer and finding.found.portion):
            continue
        for part in (piece.part for piece in finding.found.portion.pieces):
            record = part.last.id
            if finding.answer.answer is Answer.REJECT and dispositions[record].ships:
                dispositions[record] = Disposition.REJECTED
            elif finding.answer.concedes and dispositions[record] is Disposition.ACCEPTED:
                dispositions[record] = Disposition.CONCEDED
            is_rejected = dispositions[record] is Disposition.REJECTED
            if is_rejected and finding.answer.answer is not Answer.ACCEPT:
                included.append(part)
    return included


def least_scrap(portion: Portion, answer: Answer) -> int:
    """How many parts such an answer throws away for certain."""
    parts = [piece.part for piece in portion.pieces]
    if answer is Answer.REJECT:
        measured = sum(part.disposition is not Disposition.VOIDED for part in parts)
        return max(portion.parts or 0, measured)
    rejected = sum(part.disposition is Disposition.REJECTED for part in parts)
    return rejected if answer is Answer.SORT else 0


def _covers(answer: FindingAnswered, portion: Portion) -> bool:
    """An answer lapses once the portion has gained a piece, or reaches further than QA knew."""
    is_known = {piece.first.id for piece in portion.pieces} <= set(answer.records)
    if portion.parts is None:
        has_grown = portion.ends_the_run and not answer.to_the_end
    else:
        has_grown = portion.parts > max(answer.portion_parts or 0, answer.scrapped or 0)
    is_enough = (answer.scrapped or 0) >= least_scrap(portion, answer.answer)
    return is_known and is_enough and not has_grown


def _with_answers(
    rule: Rule, found: Found, every_answer: Mapping[str, Sequence[AuditEvent[FindingAnswered]]]
) -> Finding:
    """Applies QA's answers. One covers the parts that it names, and none that were added since."""
    key = f"{rule.cause}:{found.source}" if found.source else rule.cause
    answers = every_answer.get(key, ())
    if found.portion:
        is_answered = bool(answers) and _covers(answers[-1].event, found.portion)
        return Finding(key, rule, found, (), answers, not is_answered)
    accepts = [entry.event for entry in answers if entry.event.answer is Answer.ACCEPT]
    accepted = {record for answer in accepts for record in answer.records}
    unaccepted = (part for part in found.parts if part.last.id not in accepted)
    waiting = [part for part in unaccepted if not _is_settled(part, rule, found)]
    is_open = bool(waiting) if found.parts else not accepts
    return Finding(key, rule, found, waiting, answers, is_open)


def _is_settled(part: Part, rule: Rule, found: Found) -> bool:
    """Whether QA's decision on the part answers the finding for it."""
    if part.ruling is None:
        return False
    if part.disposition is Disposition.AWAITED:
        return not rule.awaits
    if part.disposition is Disposition.CONCEDED:  # It covers only the doubts known at the time.
        return rule.doubts and part.ruling.number > found.arose
    return True


def _in_doubt(findings: Sequence[Finding]) -> dict[str, Part]:
    return {part.last.id: part for each in findings if each.rule.doubts for part in each.waiting}
