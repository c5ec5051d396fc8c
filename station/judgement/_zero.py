"""The verdict on a zero: its strokes against each other, and it against the zeros before it.

A zero closes the bracket of the parts that were measured on the zero in use. The difference of
the two bounds their error.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.judgement import _settling as settling
from station.judgement._assessment import NOT_TAKEN, Assessment, invalid
from station.judgement._inspection import Inspection
from station.judgement._limits import BenchLimits
from station.methods import Setup
from station.model import (
    JUDGEMENT,
    Bias,
    Characteristic,
    Cycle,
    Figure,
    Flag,
    Message,
    Outcome,
    Term,
    Verdict,
    Zero,
    say,
    term,
)

# By the name of each gauge.
_Lengths = Mapping[str, Decimal]


def judge_zero(setup: Setup, cycle: Cycle, seen: Inspection) -> Assessment:
    gauges = {read.indicator for read in setup.plan.part.reads}
    strokes = min((len(seen.readings[gauge]) for gauge in gauges), default=0)
    is_brief = strokes < setup.rules.zero_strokes
    if is_brief and not (strokes and cycle.brief):
        return invalid(NOT_TAKEN)
    limits = {gauge: seen.limits_of(gauge) for gauge in seen.readings}
    agreement = _agreement(seen, limits)
    if not agreement.conforms:
        return invalid(_strokes_disagree(setup, agreement))
    zero = Zero(
        record=cycle.id,
        readings={gauge: settling.middle(values) for gauge, values in seen.readings.items()},
        ram_mm={gauge: settling.middle(values) for gauge, values in seen.ram.items()},
        yield_mm=seen.deflection_mm,
        ram_spread_mm=max(map(settling.spread, seen.ram.values()), default=None),
    )
    if is_brief:
        # The earlier zero stands in for the other strokes, so it must agree, and gives the spread.
        if not (cycle.zero and _agrees(zero, cycle.zero, limits)):
            return invalid(NOT_TAKEN)
        zero = zero.model_copy(update={"ram_spread_mm": cycle.zero.ram_spread_mm})
    check = _Comparison(setup, cycle, zero, limits)
    verdict = Verdict(
        outcome=Outcome.PASS,
        notes=tuple(check.notes),
        flags=tuple(check.flags),
        characteristics=tuple(check.drifts) if is_brief else (*check.drifts, agreement),
        zero=zero,
        bias=check.bias,
    )
    return Assessment(verdict, figures=tuple(_figures(zero, seen)))


def _agrees(zero: Zero, earlier: Zero, limits: Mapping[str, BenchLimits]) -> bool:
    moves = ((gauge, mm - earlier.readings[gauge]) for gauge, mm in zero.readings.items())
    return all(abs(move) <= limits[gauge].drift_mm for gauge, move in moves)


class _Comparison:
    """A new zero against the one in use, and against the one that was verified."""

    def __init__(
        self, setup: Setup, cycle: Cycle, zero: Zero, limits: Mapping[str, BenchLimits]
    ) -> None:
        self._setup, self._cycle, self._zero, self._limits = setup, cycle, zero, limits
        self.drifts: list[Characteristic] = []
        self.flags: list[Flag] = []
        self.notes: list[Message] = []
        self.bias = Bias()
        in_use = cycle.precedent.in_use or cycle.zero
        if in_use is None:
            return
        moves = self._moves_since(in_use.readings)
        if cycle.judgement == JUDGEMENT:
            self._compare(moves)
        else:
            self.drifts = [self._drift(moves), *self._total_drift()]

    def _compare(self, moves: _Lengths) -> None:
        cycle, before = self._cycle, self._cycle.precedent
        drift = self._drift(moves)
        if not (drift.conforms or cycle.unbroken):
            self.flags.append(Flag.NEW_ORIGIN)
            if not before.parts_wait:
                return
            if before.ram_drift_mm is not None:
                # The old origin is lost, but the ram has checked each part that was read on it.
                self._close_bracket(dict.fromkeys(moves, before.ram_drift_mm))
                return
        self._close_bracket(moves)
        if not drift.conforms and self._needs_a_second_try():
            self.flags.append(Flag.DRIFTED)
            self.notes.append(_drifted(self._setup, drift))
        elif not drift.conforms or (cycle.job.standard and self._has_left_the_verified()):
            self.flags.append(Flag.MOVED)
        else:
            self._mind_the_total_drift()

    def _close_bracket(self, moves: _Lengths) -> None:
        self.drifts.append(self._drift(moves))
        if self._cycle.precedent.parts_wait:
            limits = self._limits
            real = (mm for gauge, mm in moves.items() if limits[gauge].is_an_error(mm))
            self.bias = Bias.spanning(*real)

    def _needs_a_second_try(self) -> bool:
        """A part left in, or dirt on the master, says nothing against the parts before it."""
        cycle = self._cycle
        if cycle.job.standard and not cycle.precedent.parts_wait:
            return False  # Nothing depends on it, and the check standard comes next.
        assert cycle.zero
        return not self._drift(self._moves_since(cycle.zero.readings)).conforms

    def _has_left_the_verified(self) -> bool:
        """Whether it is beyond the warning limit from the zero that was verified.

        A smaller move counts too if, were it dirt, the check standard would now read wrong.
        """
        before = self._cycle.precedent
        moves = self._moves_since(before.first) if before.first else {}
        return any(
            abs(move) > self._limits[gauge].warning_mm
            or (move and abs(before.deviation_mm - move) > self._limits[gauge].noise_mm)
            for gauge, move in moves.items()
        )

    def _mind_the_total_drift(self) -> None:
        for total in self._total_drift():
            self.drifts.append(total)
            if not total.conforms:
                self.flags.append(Flag.CREPT)
                self.notes.append(_crept(self._setup, total))

    def _moves_since(self, earlier: _Lengths) -> _Lengths:
        return {gauge: mm - earlier[gauge] for gauge, mm in self._zero.readings.items()}

    def _drift(self, moves: _Lengths) -> Characteristic:
        """The drift of the gauge that has used the most of its limit."""
        gauge = max(moves, key=lambda each: abs(moves[each]) / self._limits[each].drift_mm)
        return _within("drift", term("Drift"), moves[gauge], self._limits[gauge].drift_mm)

    def _total_drift(self) -> Iterator[Characteristic]:
        before = self._cycle.precedent
        if before.first and not (before.in_use and before.first == before.in_use.readings):
            largest = max(self._moves_since(before.first).values(), key=abs)
            label = term("Drift since the first zero")
            drift_limits = (each.drift_mm for each in self._limits.values() if before.in_use)
            limit = max([self._setup.rules.total_drift_limit_mm, *drift_limits])
            yield _within("total_drift", label, largest, limit)


def _within(name: str, label: str, value: Decimal, limit: Decimal) -> Characteristic:
    return Characteristic(
        name=name, label=label, value=value, lower=-limit, upper=limit, decisive=False
    )


def _agreement(seen: Inspection, limits: Mapping[str, BenchLimits]) -> Characteristic:
    spreads = {gauge: settling.spread(values) for gauge, values in seen.readings.items()}
    gauge = max(spreads, key=lambda each: spreads[each] - limits[each].agreement_mm)
    label, limit = term("Spread of strokes"), limits[gauge].agreement_mm
    return Characteristic(name="spread", label=label, value=spreads[gauge], upper=limit)


def _figures(zero: Zero, seen: Inspection) -> Iterator[Figure]:
    for name, value in zero.readings.items():
        strokes = "; ".join(map(str, seen.readings[name]))
        yield Figure(name, term("Zero (median of the strokes)"), value, working=strokes)
    if zero.place:
        yield Figure("ram_mm", term("Where the ram stood"), zero.place.ram_mm)
    if zero.yield_mm is not None:
        yield Figure("yield_mm", term("Deflection under the load, with the frame's"), zero.yield_mm)


def _strokes_disagree(setup: Setup, agreement: Characteristic) -> Message:
    return say(
        "zero_strokes_disagree",
        "The readings on the {master} differ by {spread} mm; the limit is {limit} mm. "
        "Clean it and the tooling, then set the zero again.",
        master=Term(setup.plan.master),
        spread=agreement.value,
        limit=agreement.upper,
    )


def _drifted(setup: Setup, drift: Characteristic) -> Message:
    # Cleaning the tooling now would hide dirt that the last parts were measured on.
    return say(
        "zero_drifted.second_try",
        "This is {drift} mm from the last zero. Is it the {master}? Wipe it, leave the tooling "
        "as it is, and try again.",
        drift=drift.value,
        master=Term(setup.plan.master),
    )


def _crept(setup: Setup, total: Characteristic) -> Message:
    return say(
        "zero_crept",
        "The zero has crept by {drift} mm since the job began; the limit is {limit} mm. "
        "Clean the {master} and the tooling.",
        drift=total.value,
        limit=total.upper,
        master=Term(setup.plan.master),
    )
