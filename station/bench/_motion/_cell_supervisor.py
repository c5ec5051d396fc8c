"""Supervises a frame with no controller, of which only the force is known."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from drivers import FrameSettings, FrameState, FrameStatus, ManualFrame, Target, ValveFrame
from station.bench._cycle._recording import LiveStroke
from station.bench._motion._supervisor import FrameSupervisor
from station.bench._wake import Signal
from station.model import Load, Message, Rules, say, trimmed

# A cylinder that has not exhausted by then is not going to.
_EXHAUST_S = 2.0
_BELOW_ZERO = say(
    "load_cell_zero",
    "The load cell reads far below zero. If the frame is under load, let go or keep clear, and "
    "have direction under [load_cell] reversed. If it is open, zero the transmitter.",
)


class Cue(StrEnum):
    MORE = "more"
    HOLD = "hold"
    LESS = "less"
    LET_GO = "let_go"


@dataclass(frozen=True)
class Guidance:
    """What the operator of a manual frame must do, and the load to aim for."""

    cue: Cue
    target: Target | None


class CellSupervisor(FrameSupervisor, ABC):
    _LET_GO: Message

    def __init__(self, frame: ManualFrame, settings: FrameSettings, changed: Signal) -> None:
        super().__init__(frame, settings, changed)
        self.hold_ms, self._aim = settings.hold_ms, frame.aim
        self._target: Target | None = None
        self._driver = frame

    @property
    def warning(self) -> Message | None:
        """Warns of a load that was left on, or of an unknown force, which may hide one."""
        if self.problem or not (self.status and self._is_left_loaded):
            return self.problem if self._asked else None
        return _BELOW_ZERO if self.status.force_n < 0 else self._left_loaded()

    def take_over(self, last: FrameSupervisor) -> None:
        if isinstance(last, CellSupervisor):
            self._driver.take_over(last._driver)

    def expect(self, load: Load, rules: Rules) -> None:
        most_n = load.force_n * rules.peak_load_percent / 100
        self._target = Target(load.force_n, load.force_n - load.band_n[0], most_n)
        self._aim(self._target)

    def blockers(self) -> Iterator[Message]:
        if self.warning:
            yield self.warning
        else:
            yield from super().blockers()

    def timeout_cause(self, stroke: LiveStroke, load: Load) -> Message:
        lowest, highest = (trimmed(bound) for bound in load.band_n)
        if self._stroke is None and self._is_left_loaded:
            return say(
                "frame_loaded.not_released", "The load was not seen to come off. Measure again."
            )
        if stroke.peak_force_n <= load.force_n - lowest:
            return self._no_load()
        return self._not_held(stroke.trace[-1].force_n, lowest, highest)

    def _why_it_let_go(self, status: FrameStatus) -> Message:
        below_zero = status.state is FrameState.RELEASING and status.force_n < 0
        return _BELOW_ZERO if below_zero else self._LET_GO

    @property
    def _is_left_loaded(self) -> bool:
        return bool(self.status and self.status.state is FrameState.RELEASING and not self._stroke)

    @abstractmethod
    def _left_loaded(self) -> Message | None: ...

    @abstractmethod
    def _no_load(self) -> Message: ...

    @abstractmethod
    def _not_held(self, force_n: Decimal, lowest: Decimal, highest: Decimal) -> Message: ...


class ManualSupervisor(CellSupervisor):
    _LET_GO = say(
        "frame_let_go.too_early", "The load was let go too early. Hold it until the page says so."
    )

    @property
    def guidance(self) -> Guidance | None:
        status, target = self.status, self._target
        if status and target and self._stroke:
            correction = Cue.MORE if status.force_n < target.force_n else Cue.LESS
            return Guidance(Cue.HOLD if status.state is FrameState.HOLDING else correction, target)
        loaded = status and status.force_n > 0 and self._is_left_loaded
        return Guidance(Cue.LET_GO, target) if loaded else None

    def _shown_state(self) -> object:
        return super()._shown_state(), self.guidance

    def _left_loaded(self) -> Message:
        return say(
            "frame_loaded.by_hand",
            "The frame is under load: let go. If it is open, zero the load cell's transmitter.",
        )

    def _no_load(self) -> Message:
        return say(
            "no_load.by_hand",
            "No load came in time. If you did apply one, the load cell is at fault: "
            "let go, set the part aside and call maintenance.",
        )

    def _not_held(self, force_n: Decimal, lowest: Decimal, highest: Decimal) -> Message:
        return say(
            "load_out_of_band.too_briefly",
            "The load did not stay within {lowest} to {highest} N for long enough. Measure again.",
            lowest=lowest,
            highest=highest,
        )


class ValveSupervisor(CellSupervisor):
    _LET_GO = say(
        "frame_let_go.fell_away",
        "The load fell away. Check the guard, the emergency stop and the supply.",
    )

    def __init__(self, frame: ValveFrame, settings: FrameSettings, changed: Signal) -> None:
        super().__init__(frame, settings, changed)
        self._note_stuck = frame.note_stuck
        self._loaded_since: float | None = None

    def take_over(self, last: FrameSupervisor) -> None:
        super().take_over(last)
        if isinstance(last, ValveSupervisor):
            self._loaded_since = last._loaded_since

    async def _keep_or_release(self, status: FrameStatus) -> None:
        left = self._is_left_loaded and status.force_n > 0
        self._loaded_since = (self._loaded_since or self._asked) if left else None
        if self._left_loaded():
            self._note_stuck()
        await super()._keep_or_release(status)

    def _left_loaded(self) -> Message | None:
        if self._loaded_since is None or self._asked - self._loaded_since < _EXHAUST_S:
            return None
        return say(
            "frame_loaded.valve_off",
            "The frame is under load though its valve is switched off. Keep clear, press the "
            "emergency stop, shut off the supply and call maintenance. If the frame has opened, "
            "the transmitter's filter is too slow.",
        )

    def _no_load(self) -> Message:
        return say(
            "no_load.valve",
            "No load came. Check the guard, the emergency stop, the supply and the valve. "
            "If the frame did close, the load cell is at fault: set the part aside.",
        )

    def _not_held(self, force_n: Decimal, lowest: Decimal, highest: Decimal) -> Message:
        return say(
            "load_out_of_band.regulator",
            "The load came to {force} N; it must hold {lowest} to {highest} N. "
            "Set the regulator, and look for a leak.",
            force=force_n,
            lowest=lowest,
            highest=highest,
        )
