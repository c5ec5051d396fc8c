"""Chains of zeros, and what one that has moved says of those before it."""

from collections.abc import Iterable, Iterator, Mapping

from station.lots._history import Zeroing
from station.model import Flag


def on_one_origin(oldest_first: Iterable[Zeroing]) -> dict[str, Zeroing]:
    """With the readings as they would be had the indicator never been switched off."""
    zeros: dict[str, Zeroing] = {}
    offsets: dict[str, Mapping[str, float]] = {}
    for zero in oldest_first:
        offset = offsets.get(zero.checks or "", {})
        if Flag.NEW_ORIGIN in zero.flags and (last := zeros.get(zero.checks or "")):
            offset = {name: last.readings[name] - mm for name, mm in zero.readings.items()}
        readings = {name: round(mm + offset.get(name, 0), 6) for name, mm in zero.readings.items()}
        zeros[zero.id], offsets[zero.id] = zero._replace(readings=readings), offset
    return zeros


def runs_in(lot: str, oldest_first: Iterable[Zeroing]) -> list[list[Zeroing]]:
    """The lot's own zeros, in runs in which each agreed with the one before it."""
    runs: dict[str, list[Zeroing]] = {}
    for zero in (each for each in oldest_first if each.lot == lot):
        runs[zero.id] = [] if zero.drifted else runs.get(zero.checks or "", [])
        runs[zero.id].append(zero)
    return [run for first, run in runs.items() if run[0].id == first]


def discredited(check: Zeroing, zeros: Mapping[str, Zeroing]) -> Iterator[Zeroing]:
    """The zero that it checked, and each before that which agreed with that one and not with it.

    Dirt that sat on the master through several checks passed all of them.
    """
    zero = zeros.get(check.checks or "")
    while zero:
        if zero.id == check.checks or zero.distance(check) > check.limit:
            yield zero
        zero = None if zero.drifted else zeros.get(zero.checks or "")


def discredited_at_once(check: Zeroing, zeros: Mapping[str, Zeroing]) -> list[Zeroing]:
    """Those of its own lot and its last interval. A lot evaluation may find more."""
    return [x for x in discredited(check, zeros) if x.lot == check.lot or x.id == check.checks]


def was_passing(check: Zeroing, zeros: Mapping[str, Zeroing]) -> bool:
    """Whether the zero went back to where it had been, so that the check was the odd one out."""
    before, later = zeros.get(check.checks or ""), {check.id}
    for zero in zeros.values():
        if before and zero.checks in later:
            if zero.drifted and zero.distance(before) <= check.limit:
                return True
            later.add(zero.id)
    return False
