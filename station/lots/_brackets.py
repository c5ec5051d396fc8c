"""Every part lies in one bracket: a zero before it, which should be verified, and one after it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from station.lots._history import History, Verification, Zeroing
from station.lots._parts import Part
from station.model import DocumentKind, Flag, Outcome, StandardSigned


@dataclass(frozen=True)
class Bracket:
    """`verified_by` are the readings of a check standard that verify the opening zero.

    Brackets of one `origin` can be compared: the indicator kept its origin between them.
    """

    opening: Zeroing
    closing: Zeroing | None
    parts: Sequence[Part]
    verified_by: Sequence[Verification]
    origin: str

    @property
    def is_older(self) -> bool:
        """Whether it was opened before release 0.3, which brought check standards."""
        return self.opening.bias is None


def brackets_of(history: History, by_zero: Mapping[str | None, Sequence[Part]]) -> list[Bracket]:
    on_zero = defaultdict(list)
    for reading in _that_count(history):
        if reading.cycle.zero:
            on_zero[reading.cycle.zero.record].append(reading)
    verified: dict[str | None, Sequence[Verification]] = {}
    origins: dict[str | None, str] = {}
    for zero in history.zeros:
        keeps_origin = Flag.NEW_ORIGIN not in zero.flags and zero.checks in origins
        origins[zero.id] = origins[zero.checks] if keeps_origin else zero.id
        has_stayed = zero.unbroken and zero.flags.isdisjoint({Flag.MOVED, Flag.CREPT})
        inherits = has_stayed and zero.lot == history.name
        inherited = verified.get(zero.checks, ()) if inherits else ()
        verified[zero.id] = on_zero.get(zero.id) or inherited
    closings = _closings(history.zeros)
    proved = [zero for zero in history.zeros if zero.id in on_zero and zero.lot == history.name]
    brackets = []
    for zero in (each for each in history.zeros if each.id in by_zero):
        closing, origin = closings.get(zero.id), origins[zero.id]
        # Parts may come before the check standard, as when it is made from one of them.
        later = (x for x in proved if x.number > zero.number and origins[x.id] == origin)
        afterwards = (on_zero[x.id] for x in later if x is closing or _agree(x, zero))
        readings = verified[zero.id] or next(afterwards, ())
        brackets.append(Bracket(zero, closing, by_zero[zero.id], readings, origin))
    return brackets


def _agree(one: Zeroing, other: Zeroing) -> bool:
    return one.distance(other) <= max(one.limit, other.limit)


def _closings(zeros: Sequence[Zeroing]) -> dict[str | None, Zeroing]:
    """The closing zero, by the ID of the opening one. One that drifted gives way to its repeat."""
    closings: dict[str | None, Zeroing] = {}
    tried_to_close: dict[str | None, str | None] = {}
    for zero in zeros:
        opening = tried_to_close.get(zero.checks, zero.checks)
        if _is_a_try(zero):
            tried_to_close[zero.id] = opening
        if opening not in closings or _is_a_try(closings[opening]):
            closings[opening] = zero
    return closings


def _is_a_try(zero: Zeroing) -> bool:
    return zero.drifted and zero.bias is not None


def _that_count(history: History) -> Iterator[Verification]:
    """The readings in control, of a standard whose value is stated or signed for."""
    signatures = {entry.event.standard: entry.event for entry in history.of(StandardSigned)}
    for reading in history.verifications:
        standard = reading.cycle.job.standard
        if standard is None or reading.verdict.outcome is not Outcome.PASS:
            continue
        signed = signatures.get(standard)
        if Flag.ESTABLISHING in reading.verdict.flags:
            counts = signed is not None and reading.cycle.id in signed.records
        else:
            versions = history.versions(DocumentKind.TOOLING, standard.id)[: standard.version]
            counts = signed is not None or "value_mm" in versions[-1].event.content
        if counts:
            yield reading
