"""Evidence while it is being gathered, so that a halted cycle keeps what it had."""

from dataclasses import dataclass, field
from decimal import Decimal
from time import perf_counter

from drivers import FrameState, FrameStatus, IndicatorSettings
from station.bench._devices._gauge import Gauge
from station.model import (
    INCH_MM,
    Message,
    Observation,
    Read,
    Sample,
    Series,
    StepResult,
    Stroke,
    say,
)

CLOSING = (FrameState.APPROACHING, FrameState.BUILDING, FrameState.HOLDING)


def mm_per_unit(dial: IndicatorSettings) -> Decimal:
    return dial.direction * (INCH_MM if dial.unit == "inch" else Decimal(1))


@dataclass(frozen=True)
class Stopwatch:
    began: float = field(default_factory=perf_counter)

    def ms(self, moment: float | None = None) -> int:
        return int(((moment or perf_counter()) - self.began) * 1000)


@dataclass
class LiveStroke:
    watch: Stopwatch
    trace: list[Sample] = field(default_factory=list)
    state: FrameState = FrameState.OPEN
    peak_speed_mm_s: Decimal = Decimal(0)
    peak_force_n: Decimal = Decimal(0)

    def record(self, status: FrameStatus, asked: float) -> None:
        self.state = status.state
        holding = status.state is FrameState.HOLDING
        self.trace.append(Sample(self.watch.ms(asked), status.force_n, status.position_mm, holding))
        if status.state in CLOSING:
            self.peak_speed_mm_s = max(self.peak_speed_mm_s, status.peak_speed_mm_s)
            self.peak_force_n = max(self.peak_force_n, status.peak_force_n)

    def frozen(self) -> Stroke:
        return Stroke(
            trace=tuple(self.trace),
            peak_speed_mm_s=self.peak_speed_mm_s,
            peak_force_n=self.peak_force_n,
        )


@dataclass
class LiveSeries:
    """One indicator's readings in one step. If `gauge` is None, the operator types them."""

    watch: Stopwatch
    read: Read
    gauge: Gauge | None
    step_mm: Decimal | None = None
    before: list[Observation] = field(default_factory=list)
    held: list[Observation] = field(default_factory=list)
    after: list[Observation] = field(default_factory=list)

    async def observe(self, into: list[Observation]) -> Observation:
        assert self.gauge
        asked = self.watch.ms()
        reading = await self.gauge.read(clear=into is not self.held)
        self.step_mm = reading.step_mm or self.step_mm
        into.append(Observation(asked, self.watch.ms(), reading.mm, reading.raw.decode("latin-1")))
        return into[-1]

    @property
    def question(self) -> Message:
        name = self.read.indicator
        return say("type_reading", "Enter the reading of the indicator “{name}”.", name=name)

    def note_typed(self, dial: IndicatorSettings, shown: Decimal, asked_ms: int) -> None:
        self.step_mm, mm = dial.step_mm, shown * mm_per_unit(dial)
        self.held.append(Observation(asked_ms, self.watch.ms(), mm, f"{shown:f}"))

    def frozen(self) -> Series:
        return Series(
            name=self.read.name,
            typed=self.gauge is None,
            pressed=bool(self.gauge and self.gauge.button),
            step_mm=self.step_mm,
            before=tuple(self.before),
            held=tuple(self.held),
            after=tuple(self.after),
        )


@dataclass
class LiveStepResult:
    series: list[LiveSeries]
    stroke: LiveStroke | None = None
    answer: Decimal | None = None
    typing: Observation | None = None
    again: "LiveStepResult | None" = None

    def frozen(self) -> StepResult:
        return StepResult(
            stroke=self.stroke.frozen() if self.stroke else None,
            series=tuple(series.frozen() for series in self.series),
            answer=self.answer,
            typing=self.typing,
            again=self.again.frozen() if self.again else None,
        )
