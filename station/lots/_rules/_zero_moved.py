"""A zero that moved."""

from collections.abc import Iterator
from decimal import Decimal

from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._zeros import discredited, was_passing
from station.model import say, term


def zero_moved(lot: LotFacts) -> Iterator[Found]:
    """A check that disagrees puts in doubt every interval whose zero it discredits.

    From another lot it reaches back only if the indicator was watched throughout, and the move
    lasted. Otherwise a switched-off indicator, or one slip, would recall a week's work.
    """
    zeros = {zero.id: zero for zero in lot.history.zeros}
    for check in (zero for zero in lot.history.zeros if zero.drifted):
        wrong = list(discredited(check, zeros))
        # A zero is handed from one lot to the next only while it is watched.
        watched = check.unbroken or any(zero.lot != check.lot for zero in wrong[:1])
        if check.lot != lot.history.name and (not watched or was_passing(check, zeros)):
            wrong = wrong[:1]
        used = [zero for zero in reversed(wrong) if zero.id in lot.by_zero]
        if used:
            message = say(
                "finding.zero_moved",
                "The zero moved by {distance} mm between {start} and {end}.",
                distance=Decimal(f"{check.distance(wrong[0]):.4f}".removesuffix("0")),
                start=clock(used[0].started),
                end=clock(check.started),
            )
            parts = [part for zero in used for part in lot.by_zero[zero.id]]
            yield Found(message, parts, check.id, check.number, record=check.id)


RULE = Rule("zero_moved", term("The zero moved"), zero_moved, suspects=True)
