"""What a standing says of each record."""

from typing import NamedTuple

from station.lots._evaluation import LotEvaluation
from station.lots._parts import Part, first_result
from station.model import Disposition, LotState


def pending_in(evaluation: LotEvaluation, state: LotState) -> set[str]:
    """The records that await QA. Release settles a fail, and giving a lot up settles all."""
    fails = () if state.is_end else evaluation.undecided_fails
    return set() if state.is_given_up else {p.last.id for p in (*evaluation.in_doubt, *fails)}


class Mark(NamedTuple):
    """What a standing says of one record."""

    disposition: Disposition | None
    pending: bool
    suspect: bool
    first: bool


def usual_disposition(outcome: str, *, counts: bool) -> Disposition | None:
    """Of a record that `exceptions_in` leaves out."""
    return (Disposition.ACCEPTED if outcome == "pass" else Disposition.REJECTED) if counts else None


def exceptions_in(evaluation: LotEvaluation, state: LotState) -> dict[int, Mark]:
    """By the record's number: every attempt on each part that did not simply pass."""
    pending = pending_in(evaluation, state)
    doubted = [part for f in evaluation.findings if f.rule.suspects for part in f.found.parts]
    suspect = {part.last.id for part in doubted}
    changed = (
        p for p in evaluation.lot.parts if evaluation.dispositions[p.last.id] is not p.disposition
    )
    return {
        each.number: Mark(
            evaluation.dispositions.get(each.id),
            each.id in pending,
            each.id in suspect,
            each is first_result(part, evaluation.lot.rulings),
        )
        for part in (*evaluation.lot.unusual, *changed, *doubted)
        for each in part.attempts
        if not _simply_passed(part, evaluation, suspect)
    }


def _simply_passed(part: Part, evaluation: LotEvaluation, suspect: set[str]) -> bool:
    accepted = evaluation.dispositions[part.last.id] is Disposition.ACCEPTED
    return accepted and len(part.attempts) == 1 and part.last.id not in suspect
