"""A zero that moved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from station.lots._brackets import Bracket
from station.lots._history import Zeroing
from station.lots._rule import Found, LotFacts, Rule
from station.lots._rules import _older_zeros
from station.lots._unreliable import touched
from station.model import Bias, say, term


def zero_moved(lot: LotFacts) -> Iterator[Found]:
    """The closing zero bounds the error of the parts in its bracket."""
    yield from _older_zeros.moved(lot)
    for bracket in lot.brackets:
        check = bracket.closing
        if not (check and check.bias and any(check.bias)):
            continue
        parts = touched(bracket.parts, bias=check.bias)
        if parts:
            message = _older_zeros.moved_by(max(map(abs, check.bias)), bracket.opening, check)
            yield Found(message, parts, check.id, check.number, record=check.id)


def zero_crept(lot: LotFacts) -> Iterator[Found]:
    """Where no check standard says which of a lot's zeros was right, any of them may have been."""
    yield from _older_zeros.crept(lot)
    runs = defaultdict(list)
    for bracket in lot.brackets:
        if not bracket.is_older:
            runs[bracket.origin].append(bracket)
    for run in runs.values():
        zeros = _zeros_of(run)
        parts = []
        for bracket in run:
            if not bracket.verified_by:
                parts += touched(bracket.parts, bias=_bias_by_the_others(bracket, zeros))
        if parts:
            message = say(
                "finding.zero_crept.unverified",
                "The lot's zeros differ, and no check standard shows which was right. By another "
                "of them, these verdicts would change.",
            )
            yield Found(message, parts, zeros[0].id, zeros[-1].number, record=zeros[-1].id)


def _zeros_of(run: Sequence[Bracket]) -> list[Zeroing]:
    """Those that opened its brackets, and the last one's close if that kept the origin."""
    last = run[-1].closing
    closes = last and last.unbroken and not last.drifted
    return [*(bracket.opening for bracket in run), *([last] if last and closes else [])]


def _bias_by_the_others(bracket: Bracket, zeros: Sequence[Zeroing]) -> Bias:
    own, errors = bracket.opening, []
    for other in zeros:
        limit = max(own.limit, other.limit)
        # Its own closing zero has a finding to itself.
        if other is not bracket.closing and other.distance(own) > limit:
            errors += [mm - own.readings.get(gauge, mm) for gauge, mm in other.readings.items()]
    return Bias.spanning(*(Decimal(f"{error:.4f}") for error in errors))


MOVED = Rule("zero_moved", term("The zero moved"), zero_moved, suspects=True)
CREPT = Rule(
    "zero_crept",
    term("The zero crept"),
    zero_crept,
    suspects=True,
    advice=term("Have the master and the block cleaned, and the zero checked."),
)
