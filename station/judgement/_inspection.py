"""Goes through a cycle's step results, collecting the conditions and the values that meet them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from station.judgement import _conditions as conditions
from station.judgement import _settling as settling
from station.judgement._conditions import Condition
from station.judgement._frozen import UNBOUNDED_MM, IfFrozen, if_frozen
from station.judgement._limits import BenchLimits, bench_limits
from station.judgement._ram import cross_check_of
from station.judgement._room import room_of
from station.judgement._speed import closing_speed
from station.judgement._stiffness import deflection_by_indicator, deflection_by_ram
from station.methods import Setup
from station.model import (
    JUDGEMENT,
    AskValue,
    AskYesNo,
    Bias,
    ByHand,
    Characteristic,
    Cycle,
    Figure,
    Kind,
    RamReading,
    Read,
    Room,
    Series,
    Step,
    StepResult,
    Stroke,
    UnderLoad,
    term,
)


class Inspection:
    """`readings` and `ram` are keyed by indicator, `taken` by the name of the read or question."""

    def __init__(self, setup: Setup, cycle: Cycle) -> None:
        self._setup, self._rules, self._plan, self._cycle = setup, setup.rules, setup.plan, cycle
        self._zero = None if cycle.kind is Kind.ZERO else cycle.zero
        day = cycle.started_at.date()
        self.conditions = list(conditions.preconditions(setup, cycle.temperatures, day))
        self.readings: dict[str, list[Decimal]] = defaultdict(list)
        self.ram: dict[str, list[Decimal]] = defaultdict(list)
        self.taken: dict[str, Decimal] = {}
        self.figures: list[Figure] = []
        self.ram_reading: RamReading | None = None
        # A pass under load needs a second stroke, and has not had it.
        self.wants_confirming = False
        self.steps_mm: dict[str, Decimal] = {}
        self.off_load_percent = Decimal(0)
        self._gauge_steps_mm: dict[str, Decimal] = {}
        self._ram_band_mm = UNBOUNDED_MM
        self._loadings: list[tuple[Stroke, Sequence[Series]]] = []

    @property
    def deflection_mm(self) -> Decimal | None:
        if not self._cycle.has_a_ram:
            return deflection_by_indicator(self._loadings, self._plan, self._rules)
        strokes = [stroke for stroke, _ in self._loadings]
        return deflection_by_ram(strokes, self._plan) if self._rules.ram_witness else None

    def limits_of(self, gauge: str) -> BenchLimits:
        if self._cycle.judgement != JUDGEMENT:
            return BenchLimits.fixed(self._rules)
        step = self._gauge_steps_mm.get(gauge, Decimal(0))
        return bench_limits(self._setup, self._cycle.bench_scatter, step)

    def inspect(self, step: Step, result: StepResult) -> None:
        match step:
            case UnderLoad():
                self.conditions += self._under_load(step, result)
                if self._cycle.kind is Kind.PART and self._cycle.judgement == JUDGEMENT:
                    self.conditions += self._confirmation(step, result)
            case ByHand():
                self.conditions += self._by_hand(step, _series(result, step.read))
            case AskValue() | AskYesNo() if result.answer is not None:
                self.taken[step.name] = result.answer

    def _under_load(self, step: UnderLoad, result: StepResult) -> Iterator[Condition]:
        stroke = result.stroke or Stroke()
        self._loadings.append((stroke, result.series))
        yield self._speed(step, stroke, _series(result, step.reads[0]))
        yield conditions.peak_load(stroke, step.load, self._rules)
        for read in step.reads:
            yield from self._loaded_read(step, read, stroke, _series(result, read))
        if step.asks and result.answer is not None and result.typing:
            self.taken[step.asks.name] = result.answer
            samples = settling.samples_around(stroke.trace, [result.typing])
            yield conditions.held_load(samples, step.load)
        yield from self._against_ram(step.reads, stroke)

    def _speed(self, step: UnderLoad, stroke: Stroke, series: Series) -> Condition:
        if self._cycle.has_a_ram:
            return conditions.speed(stroke, step.load, self._rules)
        return conditions.top_speed(closing_speed(series, step.load, self._rules), step.load)

    def _loaded_read(
        self, step: UnderLoad, read: Read, stroke: Stroke, series: Series
    ) -> Iterator[Condition]:
        last = settling.window(series.held, self._rules)
        samples = settling.samples_around(stroke.trace, last) if last else ()
        yield conditions.held_load(samples, step.load)
        yield from self._legible(read, series)
        value = settling.value_of(series, self._rules)
        if value is None or not samples:
            return
        held = settling.middle([each.force_n for each in samples]) / step.load.force_n
        self.off_load_percent = max(self.off_load_percent, round(100 * abs(held - 1), 2))
        if self._cycle.has_a_ram:
            self.ram[read.indicator].append(settling.middle([s.position_mm for s in samples]))
        if not series.typed:
            travel = conditions.travel(series, value, self._rules)
            yield travel
            if travel.problem:
                return
            if self._cycle.refresh_ms:
                yield conditions.freshness(settling.span_ms(last), self._cycle.refresh_ms)
        yield from self._against_zero(read, value)

    def _by_hand(self, step: ByHand, series: Series) -> Iterator[Condition]:
        yield from self._legible(step.read, series)
        value = settling.value_of(series, self._rules)
        if value is None:
            return
        # Range first: a gauge with nothing in it has nothing to be taken off.
        in_range = list(self._against_zero(step.read, value))
        yield from in_range
        if not series.typed and not conditions.problems(in_range):
            yield conditions.travel(series, value, self._rules, step.then)

    def _legible(self, read: Read, series: Series) -> Iterator[Condition]:
        # A person decides when a dial has come to rest, and sees for themselves that it moves.
        if not (series.typed or (series.pressed and settling.lengths(series.held))):
            yield conditions.steadiness(series, self._rules)
        yield conditions.resolution(series, read)
        step = series.step_mm or read.step_mm
        self.steps_mm[read.name] = self._gauge_steps_mm[read.indicator] = step

    def _against_zero(self, read: Read, value: Decimal) -> Iterator[Condition]:
        self.readings[read.indicator].append(value)
        master = self._zero.readings.get(read.indicator) if self._zero else None
        if master is None:
            return
        offset = self.taken[read.name] = value - master
        working = f"({value}) − ({master})"
        self.figures.append(Figure(read.name, term("Reading less zero"), offset, working=working))
        yield conditions.in_range(offset, read)

    def _against_ram(self, reads: tuple[Read, ...], stroke: Stroke) -> Iterator[Condition]:
        """At the same load, the ram stops short by as much as the indicator reads more."""
        first, zero = reads[0].indicator, self._zero
        if not (zero and first in zero.ram_mm and first in self.ram and self._has_all(reads)):
            return
        positions = [zero.ram_mm[first], *(sample.position_mm for sample in stroke.trace)]
        check = cross_check_of(self._cycle, self._rules, positions)
        if check is None:
            return
        # A plate on two joint faces tilts, and the ram bears on its middle.
        offset = sum(self.taken[read.name] for read in reads) / Decimal(len(reads))
        difference = offset + self.ram[first][-1] - zero.ram_mm[first]
        self.ram_reading, self._ram_band_mm = RamReading(difference, check.step_mm), check.band_mm
        # A check standard has a value, which says more than the ram can.
        if self._cycle.reference_mm is None:
            yield conditions.ram_agreement(difference - check.expected_mm, check.band_mm)

    def _confirmation(self, step: UnderLoad, result: StepResult) -> Iterator[Condition]:
        """A pass that a frozen reading could explain needs a second stroke. The worse counts."""
        if conditions.problems(self.conditions) or not self._has_all(step.reads):
            return
        room, frozen = self._room(step), self._if_frozen(step, result)
        if result.again is None:
            # The ram would show an error of more than its band.
            band = self._ram_band_mm
            ends = (max(-band, min(end, band)) for each in frozen for end in each.bias)
            bias = Bias.spanning(*ends)
            passes = room is not None and min(room) >= 0
            if room and passes and (bias.high_mm > room.below_mm or -bias.low_mm > room.above_mm):
                self.wants_confirming = True
                yield conditions.NOT_CONFIRMED
            return
        second = Inspection(self._setup, self._cycle)
        its_conditions = list(second._under_load(replace(step, asks=None), result.again))
        yield from its_conditions
        if conditions.problems(its_conditions):
            return
        for both in zip(frozen, second._if_frozen(step, result.again), strict=True):
            stood_still = any(each.stood_still for each in both) and not self.ram_reading
            if stood_still and not any(each.was_seen_deflecting for each in both):
                yield conditions.STOOD_STILL
        for read in step.reads:
            apart = second.taken[read.name] - self.taken[read.name]
            yield conditions.second_stroke(apart, self.limits_of(read.indicator).agreement_mm)
        label = term("Reading less zero, second stroke")
        self.figures += [replace(f, key=f"{f.key}_again", label=label) for f in second.figures]
        its_room = second._room(step)
        if room and its_room and min(its_room) < min(room):
            self.taken |= second.taken

    def _has_all(self, reads: tuple[Read, ...]) -> bool:
        return all(read.name in self.taken for read in reads)

    def _room(self, step: UnderLoad) -> Room | None:
        checked = self._setup.checked
        if checked is None:
            return None
        offsets = {read.indicator: self.taken[read.name] for read in step.reads}
        value = self._setup.response.values_at(offsets)[checked.limit.name]
        return room_of(self._setup, [Characteristic(value=value, **vars(checked.limit))])

    def _if_frozen(self, step: UnderLoad, result: StepResult) -> list[IfFrozen]:
        """For each wired gauge. A person sees a dial move."""
        stroke, lag_ms = result.stroke or Stroke(), self._cycle.lag_ms
        wired = (each for each in result.series if self._setup.checked and not each.typed)
        return [if_frozen(self._setup, step.load, stroke, each, lag_ms) for each in wired]


def _series(result: StepResult, read: Read) -> Series:
    found = next((each for each in result.series if each.name == read.name), None)
    return found or Series(name=read.name)
