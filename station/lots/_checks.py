"""The checks of a control plan: which pieces each had, and what it came to."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from station.lots._history import AuditEvent, History, Measurement
from station.lots._parts import Part, Rulings, decision_on, unvoided_verdicts
from station.model import (
    AlarmRaised,
    ControlPlan,
    Decision,
    FirstOffApproved,
    Flag,
    Job,
    PressNoted,
    Purpose,
)


class CheckResult(StrEnum):
    GOOD = "good"
    FAILED = "failed"
    OUT_OF_CONTROL = "out_of_control"
    SHORT = "short"

    @property
    def is_bad(self) -> bool:
        return self in (CheckResult.FAILED, CheckResult.OUT_OF_CONTROL)


class Piece(NamedTuple):
    """A part as one check had it. `first` is its first cycle there.

    No retest, concession or voiding makes a bad piece good again.
    """

    part: Part
    first: Measurement
    is_measured: bool
    is_bad: bool


@dataclass(frozen=True)
class Check:
    """`count` is how many parts the press had made when the pieces were taken, if it was told."""

    id: str
    purpose: Purpose
    plan: ControlPlan
    pieces: Sequence[Piece]
    broke_a_rule: bool
    approval: AuditEvent[FirstOffApproved] | None
    count: int | None

    @property
    def number(self) -> int:
        return self.pieces[0].first.number

    @property
    def started(self) -> datetime:
        return self.pieces[0].first.started

    @property
    def is_unapproved_first_off(self) -> bool:
        return self.purpose is Purpose.FIRST_OFF and not self.approval

    @property
    def size(self) -> int:
        return self.plan.pieces(self.purpose)

    @property
    def measured(self) -> int:
        return sum(piece.is_measured for piece in self.pieces)

    @property
    def bad(self) -> int:
        return sum(piece.is_bad for piece in self.pieces)

    @property
    def operators(self) -> list[str]:
        return sorted({piece.first.operator for piece in self.pieces})

    @cached_property
    def result(self) -> CheckResult:
        if self.bad:
            return CheckResult.FAILED
        if self.broke_a_rule:
            return CheckResult.OUT_OF_CONTROL
        return CheckResult.GOOD if self.measured >= self.size else CheckResult.SHORT


def pieces_by_check(
    history: History, parts: Sequence[Part], rulings: Rulings
) -> Mapping[str | None, list[Piece]]:
    """Each list is oldest first. Under None are the pieces of jobs that were no checks."""
    found = defaultdict(list)
    for part in parts:
        for check, attempts in _attempts_by_check(history.jobs, part, rulings).items():
            found[check].append(_piece(part, attempts, rulings))
    return {key: sorted(pieces, key=lambda x: x.first.number) for key, pieces in found.items()}


def checks_of(history: History, by_check: Mapping[str | None, Sequence[Piece]]) -> Iterator[Check]:
    alarmed = {entry.event.record for entry in history.of(AlarmRaised)}
    approvals = {entry.event.check: entry for entry in reversed(history.of(FirstOffApproved))}
    counts = {entry.event.check: entry.event.count for entry in history.of(PressNoted)}
    for key, pieces in by_check.items():
        job = history.jobs[pieces[0].first.job]
        plan = history.setup(job.recipe).recipe.control_plan
        if key and plan:
            broke_a_rule = any(piece.first.id in alarmed for piece in pieces)
            approval, count = approvals.get(key), counts.get(key)
            yield Check(key, job.purpose, plan, pieces, broke_a_rule, approval, count)


def _attempts_by_check(
    jobs: Mapping[int, Job], part: Part, rulings: Rulings
) -> Mapping[str | None, list[Measurement]]:
    """A retest belongs to the check that the piece was taken for, in whatever job it is made."""
    attempts: dict[str | None, list[Measurement]] = defaultdict(list)
    check, was_sent_back = None, False
    for each in part.attempts:
        is_a_retest = was_sent_back or each.shows(Flag.SAME_PART)
        if not (attempts and is_a_retest):
            check = jobs[each.job].check
        attempts[check].append(each)
        is_still_awaited = was_sent_back and not each.judged
        was_sent_back = is_still_awaited or decision_on(each, rulings) is Decision.REMEASURE
    return attempts


def _piece(part: Part, attempts: Sequence[Measurement], rulings: Rulings) -> Piece:
    verdicts = unvoided_verdicts(attempts, rulings)
    has_failed = any(each.outcome == "fail" or each.shows("indicator_range") for each in attempts)
    is_rejected = any(decision_on(each, rulings) is Decision.REJECT for each in attempts)
    return Piece(part, (verdicts or attempts)[0], bool(verdicts), has_failed or is_rejected)
