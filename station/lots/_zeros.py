"""What a zero that has moved says of those before it."""

from collections.abc import Iterator, Mapping

from station.lots._history import Zeroing


def discredited(check: Zeroing, zeros: Mapping[str, Zeroing]) -> Iterator[Zeroing]:
    """The zero that it checked, and each before that which agreed with that one and not with it.

    Dirt that sat on the master through several checks passed all of them.
    """
    zero = zeros.get(check.checks or "")
    while zero:
        if zero.id == check.checks or zero.distance(check) > check.limit:
            yield zero
        zero = None if zero.drifted else zeros.get(zero.checks or "")


def was_passing(check: Zeroing, zeros: Mapping[str, Zeroing]) -> bool:
    """Whether the zero went back to where it had been, so that the check was the odd one out."""
    before, later = zeros.get(check.checks or ""), {check.id}
    for zero in zeros.values():
        if before and zero.checks in later:
            if zero.drifted and zero.distance(before) <= check.limit:
                return True
            later.add(zero.id)
    return False
