"""What a standing says of each record."""

from typing import NamedTuple

from station.lots._evaluation import Standing
from station.lots._parts import Part, first_result
from station.model import Fate, LotState


def pending_in(standing: Standing, state: LotState) -> set[str]:
    """The records that await QA. Release settles a fail, and giving a lot up settles all."""
    fails = () if state.is_end else standing.undecided_fails
    return set() if state.is_given_up else {p.last.id for p in (*standing.in_doubt, *fails)}


class Mark(NamedTuple):
    """What a standing says of one record."""

    fate: Fate | None
    pending: bool
    suspect: bool
    first: bool


def usual_fate(outcome: str, *, counts: bool) -> Fate | None:
    """Of a record that `exceptions_in` leaves out."""
    return (Fate.ACCEPTED if outcome == "pass" else Fate.REJECTED) if counts else None


def exceptions_in(standing: Standing, state: LotState) -> dict[int, Mark]:
    """By the record's number: every attempt on each part that did not simply pass."""
    pending = pending_in(standing, state)
    doubted = [part for f in standing.findings if f.rule.suspects for part in f.found.parts]
    suspect = {part.last.id for part in doubted}
    changed = (p for p in standing.lot.parts if standing.fates[p.last.id] is not p.fate)
    return {
        each.number: Mark(
            standing.fates.get(each.id),
            each.id in pending,
            each.id in suspect,
            each is first_result(part, standing.lot.rulings),
        )
        for part in (*standing.lot.unusual, *changed, *doubted)
        for each in part.attempts
        if not _simply_passed(part, standing, suspect)
    }


def _simply_passed(part: Part, standing: Standing, suspect: set[str]) -> bool:
    accepted = standing.fates[part.last.id] is Fate.ACCEPTED
    return accepted and len(part.attempts) == 1 and part.last.id not in suspect
