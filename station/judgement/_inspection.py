"""Goes through a cycle's step results, collecting the conditions and the values that meet them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from station.judgement import _conditions as conditions
from station.judgement import _freshness as freshness
from station.judgement import _settling as settling
from station.judgement._conditions import Condition
from station.judgement._paired_reading import PairedReading, is_steady
from station.judgement._scale import large_step, reads_in_inches, wrong_scale
from station.judgement._speed import closing_speed
from station.judgement._stiffness import deflection_by_indicator, deflection_by_ram
from station.methods import Setup
from station.model import (
    AskValue,
    AskYesNo,
    ByHand,
    CrossCheck,
    Cycle,
    Figure,
    Kind,
    Read,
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
        self._rules, self._plan, self._cycle = setup.rules, setup.plan, cycle
        self._zero = None if cycle.kind is Kind.ZERO else cycle.zero
        day = cycle.started_at.date()
        self.conditions = list(conditions.preconditions(setup, cycle.temperatures, day))
        self.readings: dict[str, list[Decimal]] = defaultdict(list)
        self.ram: dict[str, list[Decimal]] = defaultdict(list)
        self.taken: dict[str, Decimal] = {}
        self.figures: list[Figure] = []
        self.pair: PairedReading | None = None
        self.waits_ms: list[int] = []
        self.steps_mm: dict[str, Decimal] = {}
        self.off_load_percent = Decimal(0)
        self._loadings: list[tuple[Stroke, Sequence[Series]]] = []

    @property
    def deflection_mm(self) -> Decimal | None:
        if not self._cycle.has_a_ram:
            return deflection_by_indicator(self._loadings, self._plan, self._rules)
        strokes = [stroke for stroke, _ in self._loadings]
        return deflection_by_ram(strokes, self._plan) if self._rules.ram_witness else None

    def inspect(self, step: Step, result: StepResult) -> None:
        match step:
            case UnderLoad():
                self.conditions += self._under_load(step, result)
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
        yield from self._against_ram(step.reads, _series(result, step.reads[0]), stroke)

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
            yield from self._trustworthy(series, value, stroke)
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
        self.steps_mm[read.name] = series.step_mm or read.step_mm

    def _against_zero(self, read: Read, value: Decimal) -> Iterator[Condition]:
        self.readings[read.indicator].append(value)
        master = self._zero.readings.get(read.indicator) if self._zero else None
        if master is None:
            return
        offset = self.taken[read.name] = value - master
        working = f"({value}) − ({master})"
        self.figures.append(Figure(read.name, term("Reading less zero"), offset, working=working))
        yield conditions.in_range(offset, read)

    def _trustworthy(self, series: Series, value: Decimal, stroke: Stroke) -> Iterator[Condition]:
        share = wrong_scale(series, value, stroke.trace)
        if share:
            yield conditions.scale(share)
        shown = freshness.refresh_ms(series.before, series.held, stroke.trace, self._rules)
        late = freshness.after_a_late_start_ms(series.before, value, stroke.trace, self._rules)
        self.waits_ms.append(max(shown, late))
        needed = max(shown, self._cycle.refresh_ms)
        if needed:
            span = freshness.span_ms(settling.window(series.held, self._rules))
            yield conditions.freshness(span, needed)

    def _against_ram(
        self, reads: tuple[Read, ...], series: Series, stroke: Stroke
    ) -> Iterator[Condition]:
        first, zero = reads[0].indicator, self._zero
        if not (zero and first in zero.ram_mm and first in self.ram):
            return
        if not all(read.name in self.taken for read in reads):
            return
        # A plate on two joint faces tilts, and the ram bears on its middle.
        offset = sum(self.taken[read.name] for read in reads) / Decimal(len(reads))
        advance = self.ram[first][-1] - zero.ram_mm[first]
        seen = PairedReading(self._cycle.id, zero.record, offset, advance, is_steady(zero))
        self.pair = seen
        stated, landmark = self._rules.ram_agreement_mm, self._cycle.landmark
        check = CrossCheck(band_mm=stated) if stated else self._cycle.witness
        if check:
            yield conditions.ram_agreement(seen.difference_mm - check.expected_mm, check.band_mm)
        elif reads_in_inches(seen, zero.ram_mm[first], series.step_mm or reads[0].step_mm):
            yield conditions.scale(-offset / advance)
        elif landmark:
            step = large_step(seen, landmark, stroke.trace)
            if step:
                yield conditions.same_step(*step, landmark.band_mm)


def _series(result: StepResult, read: Read) -> Series:
    found = next((each for each in result.series if each.name == read.name), None)
    return found or Series(name=read.name)
