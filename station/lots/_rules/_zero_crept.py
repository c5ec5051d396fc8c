"""A zero that moved a little at each check."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._zeros import runs_in
from station.model import Flag, say, term


def zero_crept(lot: LotFacts) -> Iterator[Found]:
    """Dirt can only raise the master, so the lowest zero of the run is the one to trust."""
    for run in runs_in(lot.history.name, lot.history.zeros):
        if not (check := next((zero for zero in run if Flag.CREPT in zero.flags), None)):
            continue
        lowest = min(run, key=lambda zero: sum(zero.readings.values()))
        high = (zero for zero in run if zero.rise_over(lowest) > check.limit)
        if parts := [part for zero in high for part in lot.by_zero.get(zero.id, ())]:
            message = say(
                "finding.zero_crept",
                "Check by check, the zero crept beyond its limit between {start} and {end}.",
                start=clock(run[0].started),
                end=clock(check.started),
            )
            yield Found(message, parts, check.id, check.number, record=check.id)


RULE = Rule(
    "zero_crept",
    term("The zero crept"),
    zero_crept,
    suspects=True,
    advice=term("Have the master and the block cleaned, and the zero checked."),
)
