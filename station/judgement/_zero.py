"""The verdict on a zero: compares its strokes with each other, and it with earlier zeros."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from station.judgement import _settling as settling
from station.judgement._assessment import NOT_TAKEN, Assessment, invalid
from station.judgement._inspection import Inspection
from station.judgement._precedent import Comparison
from station.methods import Setup
from station.model import (
    Characteristic,
    Cycle,
    Figure,
    Flag,
    Message,
    Outcome,
    Record,
    Term,
    Verdict,
    Zero,
    say,
    term,
)

_Readings = Mapping[str, Decimal]


def judge_zero(setup: Setup, cycle: Cycle, seen: Inspection) -> Assessment:
    rules = setup.rules
    if any(len(seen.readings[r.indicator]) < rules.zero_strokes for r in setup.plan.part.reads):
        return invalid(NOT_TAKEN)
    limit = rules.zero_agreement_mm
    spread = max(map(settling.spread, seen.readings.values()))
    if spread > limit:
        return invalid(_strokes_disagree(setup, spread, limit))
    ram_spread = max(map(settling.spread, seen.ram.values()), default=None)
    zero = Zero(
        record=cycle.id,
        readings={name: settling.middle(values) for name, values in seen.readings.items()},
        ram_mm={name: settling.middle(values) for name, values in seen.ram.items()},
        yield_mm=seen.deflection_mm,
        ram_spread_mm=ram_spread,
    )
    check = _Check(setup, cycle, zero)
    agreement = Characteristic(
        name="spread", label=term("Spread of strokes"), value=spread, upper=limit
    )
    verdict = Verdict(
        outcome=Outcome.PASS,
        notes=tuple(check.notes),
        flags=tuple(check.flags),
        characteristics=(*check.drifts, agreement),
        zero=zero,
    )
    return Assessment(verdict, figures=tuple(_figures(cycle, zero, seen)))


def first_after(record: Record) -> dict[str, Decimal]:
    """The readings from which total drift is counted after this zero. A jump starts it anew."""
    cycle, zero, flags = record.cycle, record.verdict.zero, record.verdict.flags
    assert zero
    first = cycle.precedent.first
    if not (cycle.zero and first) or Flag.DRIFTED in flags:
        return zero.readings
    if Flag.NEW_ORIGIN in flags:
        return {k: mm + zero.readings[k] - cycle.zero.readings[k] for k, mm in first.items()}
    return first


class _Check:
    def __init__(self, setup: Setup, cycle: Cycle, zero: Zero) -> None:
        self._setup, self._zero, self._past = setup, zero, Comparison(setup, cycle, zero)
        self.drifts: list[Characteristic] = []
        self.flags: list[Flag] = []
        self.notes: list[Message] = []
        doubt = self._past.doubt()
        if doubt:
            self._object(Flag.DOUBTED, doubt)
        if cycle.zero:
            self._against_the_last(cycle.zero, cycle.precedent.first)
        query = None if self.notes else self._past.query()
        if query:
            self.notes.append(query)

    def _against_the_last(self, last: Zero, first: _Readings) -> None:
        rules = self._setup.rules
        drift = self._drift("drift", term("Drift"), last.readings, rules.drift_limit_mm)
        if not drift.conforms and self._past.has_a_new_origin():
            self.flags.append(Flag.NEW_ORIGIN)
            return
        self.drifts.append(drift)
        if not drift.conforms:
            self._object(Flag.DRIFTED, _drifted(self._setup, drift))
        elif first and first != last.readings:
            label = term("Drift since the first zero")
            total = self._drift("total_drift", label, first, rules.total_drift_limit_mm)
            self.drifts.append(total)
            if not total.conforms:
                self._object(Flag.CREPT, _crept(self._setup, total))

    def _drift(self, name: str, label: str, earlier: _Readings, limit: Decimal) -> Characteristic:
        moves = [value - earlier[key] for key, value in self._zero.readings.items()]
        largest = max(moves, key=abs)
        return Characteristic(
            name=name, label=label, value=largest, lower=-limit, upper=limit, decisive=False
        )

    def _object(self, flag: Flag, note: Message) -> None:
        self.flags.append(flag)
        self.notes.append(note)


def _figures(cycle: Cycle, zero: Zero, seen: Inspection) -> Iterator[Figure]:
    for name, value in zero.readings.items():
        strokes = "; ".join(map(str, seen.readings[name]))
        yield Figure(name, term("Zero (median of the strokes)"), value, working=strokes)
    if zero.place:
        yield Figure("ram_mm", term("Where the ram stood"), zero.place.ram_mm)
    places = cycle.precedent.places
    if places:
        yield Figure("ram_before_mm", term("Where it stood before"), places[-1].ram_mm)
    if zero.yield_mm is not None:
        yield Figure("yield_mm", term("Deflection under the load, with the frame's"), zero.yield_mm)
        usual = cycle.precedent.yield_mm
        if usual is not None:
            yield Figure("usual_yield_mm", term("Deflection expected of the master"), usual)


def _strokes_disagree(setup: Setup, spread: Decimal, limit: Decimal) -> Message:
    return say(
        "zero_strokes_disagree",
        "The readings on the {master} differ by {spread} mm; the limit is {limit} mm. "
        "Clean it and the tooling, then set the zero again.",
        master=Term(setup.plan.master),
        spread=spread,
        limit=limit,
    )


def _drifted(setup: Setup, drift: Characteristic) -> Message:
    return say(
        "zero_drifted",
        "The zero has moved by {drift} mm; the limit is {limit} mm. The parts since the last "
        "check are suspect: tell QA. Make sure that this was the {master} before you go on.",
        drift=drift.value,
        limit=drift.upper,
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
