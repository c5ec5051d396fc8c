"""A frame controller's register map, and the translation to and from it. No I/O."""

from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum, auto
from typing import Self, TypeVar

from pydantic import model_validator

from drivers._errors import DeviceError, Failure
from drivers._frames._status import FrameFault, FrameState, FrameStatus
from drivers._modbus._registers import Bit, Block, OneRead, Register, addresses
from drivers._settings import Settings

_Name = TypeVar("_Name", bound=StrEnum)


class Command(StrEnum):
    LOAD = auto()
    RELEASE = auto()
    RESET = auto()


class Acknowledgement(StrEnum):
    ACCEPTED = auto()
    BUSY = auto()
    INTERLOCK = auto()
    OUT_OF_RANGE = auto()


class CommandRegisters(Settings):
    sequence: Register
    code: Register
    force_n: Register
    speed_mm_s: Register
    watchdog_ms: Register

    @model_validator(mode="after")
    def _one_write(self) -> Self:
        used = addresses(self)
        if used != list(range(used[0], used[-1] + 1)):
            raise ValueError("a command is one write: its registers must adjoin and not overlap")
        return self


class StatusRegisters(OneRead):
    sequence: Register
    answer: Register
    state: Register
    fault: Register
    guard_closed: Bit
    emergency_stop: Bit
    force_n: Register
    position_mm: Register
    peak_speed_mm_s: Register
    peak_force_n: Register
    clock_ms: Register
    presses: Register
    rated_load_n: Register


class Codes(Settings):
    command: dict[Command, int]
    answer: dict[Acknowledgement, int]
    state: dict[FrameState, int]
    fault: dict[FrameFault, int]

    @model_validator(mode="after")
    def _complete_and_distinct(self) -> Self:
        kinds = {
            "command": Command,
            "answer": Acknowledgement,
            "state": FrameState,
            "fault": FrameFault,
        }
        for name, codes in self:
            if len(set(codes.values())) != len(kinds[name]):
                raise ValueError(f"{name} needs a code of its own for {', '.join(kinds[name])}")
        return self


class FrameProfile(Settings):
    heartbeat: Register
    command: CommandRegisters
    status: StatusRegisters
    codes: Codes

    def encode(
        self, command: Command, sequence: int, force_n: Decimal, speed_mm_s: Decimal, watchdog: int
    ) -> Block:
        values: list[tuple[Register, Decimal | int]] = [
            (self.command.sequence, sequence),
            (self.command.code, self.codes.command[command]),
            (self.command.force_n, force_n),
            (self.command.speed_mm_s, speed_mm_s),
            (self.command.watchdog_ms, watchdog),
        ]
        try:
            return Block.of(values)
        except (ArithmeticError, ValueError) as error:
            what = f"{force_n} N at {speed_mm_s} mm/s with a watchdog of {watchdog} ms"
            raise DeviceError(Failure.REFUSED, f"{what} does not fit the registers") from error

    def answer(self, block: Block) -> Acknowledgement:
        return _named(self.codes.answer, block.number(self.status.answer), "answer")

    def state(self, block: Block) -> FrameState:
        return _named(self.codes.state, block.number(self.status.state), "state")

    def decode(self, block: Block, *, current: bool) -> FrameStatus:
        return FrameStatus(
            state=self.state(block),
            fault=_named(self.codes.fault, block.number(self.status.fault), "fault"),
            guard_closed=block.flag(self.status.guard_closed),
            emergency_stop=block.flag(self.status.emergency_stop),
            force_n=block.value(self.status.force_n),
            position_mm=block.value(self.status.position_mm),
            peak_speed_mm_s=block.value(self.status.peak_speed_mm_s),
            peak_force_n=block.value(self.status.peak_force_n),
            presses=block.number(self.status.presses),
            rated_load_n=block.value(self.status.rated_load_n),
            current=current,
        )


def _named(codes: Mapping[_Name, int], code: int, what: str) -> _Name:
    for name, known in codes.items():
        if known == code:
            return name
    raise DeviceError(Failure.GARBLED, f"the controller's {what} {code} is not in its profile")
