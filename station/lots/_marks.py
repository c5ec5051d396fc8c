"""What a lot's evaluation says of each record."""

from typing import NamedTuple

from station.lots._evaluation import LotEvaluation
from station.lots._parts import first_result
from station.lots._states import disposition_in
from station.model import Disposition, LotState


class Mark(NamedTuple):
    disposition: Disposition | None
    pending: bool
    suspect: bool
    first: bool


def usual_disposition(
    outcome: str, state: LotState = LotState.OPEN, *, counts: bool
) -> Disposition | None:
    """The disposition of a record that `exceptions_in` leaves out."""
    if not counts:
        return None
    return (
        disposition_in(state, Disposition.ACCEPTED) if outcome == "pass" else Disposition.REJECTED
    )


def exceptions_in(evaluation: LotEvaluation, state: LotState) -> dict[int, Mark]:
    """The mark of every attempt on each part that did not simply pass, by the record's number."""
    lot, dispositions = evaluation.lot, evaluation.dispositions
    pending = _pending(evaluation, state)
    doubted = [part for f in evaluation.findings if f.rule.suspects for part in f.found.parts]
    suspect = {part.last.id for part in doubted}
    usual = {each: disposition_in(state, each) for each in Disposition}
    changed = (p for p in lot.parts if dispositions[p.last.id] is not usual[p.disposition])
    marks = {}
    for part in (*lot.unusual, *changed, *doubted):
        is_as_usual = dispositions[part.last.id] is usual[Disposition.ACCEPTED]
        accepted = is_as_usual and part.disposition is Disposition.ACCEPTED
        if accepted and len(part.attempts) == 1 and part.last.id not in suspect:
            continue
        first = first_result(part, lot.rulings)
        for each in part.attempts:
            marks[each.number] = Mark(
                dispositions.get(each.id), each.id in pending, each.id in suspect, each is first
            )
    return marks


def _pending(evaluation: LotEvaluation, state: LotState) -> set[str]:
    """The records that await QA. Release settles a fail, and giving a lot up settles all."""
    if state.is_given_up:
        return set()
    fails = () if state.is_end else evaluation.undecided_fails
    return {part.last.id for part in (*evaluation.in_doubt, *fails)}
