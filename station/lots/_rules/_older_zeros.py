"""The findings that zeros from before release 0.3 gave. Their lots keep them, and gain none.

Nothing here applies to a newer zero, and none of it may change.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.lots._history import Zeroing
from station.lots._rule import Found, LotFacts, Rule, clock
from station.lots._setups import outside_if_higher
from station.model import Flag, Message, Suspected, say, term

_Zeros = Mapping[str | None, Zeroing]


def moved_by(distance_mm: float | Decimal, first: Zeroing, check: Zeroing) -> Message:
    return say(
        "finding.zero_moved",
        "The zero moved by {distance} mm between {start} and {end}.",
        distance=Decimal(f"{distance_mm:.4f}".removesuffix("0")),
        start=clock(first.started),
        end=clock(check.started),
    )


def moved(lot: LotFacts) -> Iterator[Found]:
    """A check that disagreed discredited each earlier zero that agreed with the last one."""
    zeros = _older(lot)
    for check in (zero for zero in zeros.values() if zero.drifted):
        wrong, zero = [], zeros.get(check.checks)
        while zero:
            if zero.id == check.checks or zero.distance(check) > check.limit:
                wrong.append(zero)
            zero = None if zero.drifted else zeros.get(zero.checks)
        watched = check.unbroken or any(zero.lot != check.lot for zero in wrong[:1])
        if check.lot != lot.history.name and (not watched or _came_back(check, zeros)):
            wrong = wrong[:1]
        used = [zero for zero in reversed(wrong) if zero.id in lot.by_zero]
        if used:
            yield _on(lot, used, moved_by(check.distance(wrong[0]), used[0], check), check)


def crept(lot: LotFacts) -> Iterator[Found]:
    for run in _runs(lot):
        for check in [zero for zero in run if Flag.CREPT in zero.flags][:1]:
            lowest = min(run, key=lambda zero: sum(zero.readings.values()))
            high = [z for z in run if z.rise_over(lowest) > check.limit and z.id in lot.by_zero]
            message = say(
                "finding.zero_crept",
                "Check by check, the zero crept beyond its limit between {start} and {end}.",
                start=clock(run[0].started),
                end=clock(check.started),
            )
            yield from [_on(lot, high, message, check)] if high else []


def _doubted(lot: LotFacts) -> Iterator[Found]:
    for run in _runs(lot):
        doubted = [zero for zero in run if Flag.DOUBTED in zero.flags]
        used = (zero for zero in run if zero.id in lot.by_zero)
        alike = [z for z in used if any(z.distance(d) <= max(z.limit, d.limit) for d in doubted)]
        if alike:
            message = say(
                "finding.zero_doubted",
                "The zero of {time} was unlike this tooling's: a part or dirt may have been in.",
                time=clock(doubted[0].started),
            )
            yield _on(lot, alike, message, doubted[0])


def _rose(lot: LotFacts) -> Iterator[Found]:
    zeros = _older(lot)
    for check in (each for each in zeros.values() if each.drifted and each.unbroken):
        before = zeros.get(check.checks)
        if not before or check.lot != lot.history.name or _was_there_before(check, zeros):
            continue
        later = _after(check, zeros)
        if check.rise_over(before) <= check.limit or any(zero.drifted for zero in later):
            continue
        rise = Decimal(f"{max(map(check.rise_over, (before, _foot(before, zeros)))):.4f}")
        agreeing, parts = {zero.id for zero in (check, *later)}, []
        for job, its_parts in lot.by_job:
            on_them = [part for part in its_parts if part.last.zero in agreeing]
            parts += outside_if_higher(on_them, lot.history.setup(job.recipe, job.tooling), rise)
        if parts:
            message = say(
                "finding.zero_rose",
                "The zero rose at {time} and stayed there. By the earlier zero, these would fail.",
                time=clock(check.started),
            )
            yield Found(message, parts, check.id, check.number, record=check.id)


def _ram_disagreed(lot: LotFacts) -> Iterator[Found]:
    text = say(
        "finding.ram_disagreed", "The frame's ram did not agree with the indicator on these."
    )
    for entry in (each for each in lot.history.of(Suspected) if each.event.ram):
        parts = [part for part in lot.parts if part.last.id in entry.event.records]
        if parts:
            yield Found(text, parts, entry.key, entry.number)


def _on(lot: LotFacts, used: list[Zeroing], message: Message, check: Zeroing) -> Found:
    parts = [part for zero in used for part in lot.by_zero[zero.id]]
    return Found(message, parts, check.id, check.number, record=check.id)


def _older(lot: LotFacts) -> _Zeros:
    """With the readings as they would be had the indicator never been switched off."""
    zeros: dict[str | None, Zeroing] = {}
    offsets: dict[str | None, Mapping[str, float]] = {}
    for zero in (each for each in lot.history.zeros if each.bias is None):
        offset, last = offsets.get(zero.checks, {}), zeros.get(zero.checks)
        if Flag.NEW_ORIGIN in zero.flags and last:
            offset = {name: last.readings[name] - mm for name, mm in zero.readings.items()}
        readings = {name: round(mm + offset.get(name, 0), 6) for name, mm in zero.readings.items()}
        zeros[zero.id], offsets[zero.id] = zero._replace(readings=readings), offset
    return zeros


def _runs(lot: LotFacts) -> list[list[Zeroing]]:
    """The lot's own zeros, in runs in which each agreed with the one before it."""
    runs: dict[str | None, list[Zeroing]] = {}
    for zero in (each for each in _older(lot).values() if each.lot == lot.history.name):
        runs[zero.id] = [] if zero.drifted else runs.get(zero.checks, [])
        runs[zero.id].append(zero)
    return [run for first, run in runs.items() if run[0].id == first]


def _after(check: Zeroing, zeros: _Zeros) -> list[Zeroing]:
    later = {check.id: check}
    for zero in zeros.values():
        if zero.checks in later:
            later[zero.id] = zero
    return list(later.values())[1:]


def _came_back(check: Zeroing, zeros: _Zeros) -> bool:
    before, jumps = zeros.get(check.checks), (z for z in _after(check, zeros) if z.drifted)
    return before is not None and any(zero.distance(before) <= check.limit for zero in jumps)


def _was_there_before(check: Zeroing, zeros: _Zeros) -> bool:
    zero = zeros.get(check.checks)
    while zero and zero.distance(check) > check.limit:
        zero = zeros.get(zero.checks) if zero.lot == check.lot else None
    return zero is not None


def _foot(zero: Zeroing, zeros: _Zeros) -> Zeroing:
    """Where a rise in several steps began."""
    while (last := zeros.get(zero.checks)) and last.lot == zero.lot:
        if zero.drifted and last.rise_over(zero) > 0:
            break
        zero = last
    return zero


RULES = (
    Rule("zero_rose", term("The zero rose and stayed"), _rose, suspects=True),
    Rule("zero_doubted", term("The zero is in doubt"), _doubted, suspects=True),
    Rule("ram_disagreed", term("The ram disagreed"), _ram_disagreed, suspects=True),
)
