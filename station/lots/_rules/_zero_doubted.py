"""A zero that was unlike its tool's earlier ones."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._zeros import runs_in
from station.model import Flag, say, term


def zero_doubted(lot: LotFacts) -> Iterator[Found]:
    """A zero that agreed with a doubted one was probably taken on the same piece."""
    for run in runs_in(lot.history.name, lot.history.zeros):
        doubted = [zero for zero in run if Flag.DOUBTED in zero.flags]
        alike = (z for z in run if any(z.distance(d) <= max(z.limit, d.limit) for d in doubted))
        if parts := [part for zero in alike for part in lot.by_zero.get(zero.id, ())]:
            message = say(
                "finding.zero_doubted",
                "The zero of {time} was unlike this tooling's: a part or dirt may have been in.",
                time=clock((first := doubted[0]).started),
            )
            yield Found(message, parts, first.id, first.number, record=first.id)


RULE = Rule(
    "zero_doubted",
    term("The zero is in doubt"),
    zero_doubted,
    suspects=True,
    advice=term(
        "Have the master looked at and cleaned. If the tooling was mounted anew, the operator "
        "must say so when choosing the job."
    ),
)
