"""A read-only look at each kind of device. Each gives what it saw, and a cause if that is wrong."""

import asyncio
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TypeVar

from drivers._doctor._causes import CLOCK_STILL, REGISTER_MAP, WORD_ORDER, WRONG_UNIT
from drivers._errors import DeviceError
from drivers._frames._controller import Frame
from drivers._frames._profile import FrameProfile
from drivers._modbus._registers import Block, swapped
from drivers._sensors._indicator import ModbusIndicator, Reading, SerialIndicator
from drivers._sensors._profiles import IndicatorProfile, ThermometerProfile
from drivers._sensors._thermometer import Thermometer

Finding = tuple[str, str | None]
_Profile = TypeVar("_Profile")
_CLOCK_LOOKS, _CLOCK_PAUSE_S = 10, 0.05
# With its words swapped, a clock that steps by 1 seems to step by this.
_SWAPPED_CLOCK_STEP = 65_536
_RATED_LOADS_N = Decimal(100), Decimal(5_000_000)
_LONGEST_STROKE_MM = 2000
_WORKSHOP_C = Decimal(1), Decimal(60)


async def check_frame(frame: Frame) -> Finding:
    profile, (first, last) = frame.profile, await _two_moments(frame)
    seen = _frame_in_words(profile, last)

    def plausible(candidate: FrameProfile) -> bool:
        return _frame_plausible(candidate, first, last)

    if not _holds(plausible, profile):
        other = profile.model_copy(update={"status": swapped(profile.status)})
        return seen, WORD_ORDER if _holds(plausible, other) else REGISTER_MAP
    clock = profile.status.clock_ms
    return seen, CLOCK_STILL if first.value(clock) == last.value(clock) else None


async def check_text_indicator(indicator: SerialIndicator) -> Finding:
    seen = _in_words(await indicator.read())
    stated = indicator.latch.format.unit if indicator.latch.format else None
    if stated and (stated == "inch") != (indicator.settings.unit == "inch"):
        return f"{seen}, sent in {stated}", WRONG_UNIT
    return seen, None


async def check_modbus_indicator(indicator: ModbusIndicator) -> Finding:
    profile = indicator.profile
    block = await indicator.unit.fetch(profile.table, profile.span)

    def plausible(candidate: IndicatorProfile) -> bool:
        marker = block.counts(candidate.length_mm) in candidate.over_range
        return marker or candidate.decode(block) is not None

    if not _holds(plausible, profile) and _holds(plausible, swapped(profile)):
        return _registers([block]), WORD_ORDER
    return _in_words(await indicator.read()), None


async def check_thermometer(thermometer: Thermometer) -> Finding:
    profile = thermometer.profile
    blocks = {
        channel: await thermometer.unit.fetch(profile.table, profile.span_of(channel))
        for channel in thermometer.channels
    }

    def plausible(candidate: ThermometerProfile) -> bool:
        coldest, warmest = _WORKSHOP_C
        return all(coldest <= candidate.decode(blocks[at], at) <= warmest for at in blocks)

    if not _holds(plausible, profile) and _holds(plausible, swapped(profile)):
        return _registers([*blocks.values()]), WORD_ORDER
    block, part = (profile.decode(registers, at) for at, registers in blocks.items())
    seen = f"block {block} °C, part {part} °C"
    return seen, None if plausible(profile) else REGISTER_MAP


async def _two_moments(frame: Frame) -> tuple[Block, Block]:
    """Two statuses between which the clock moved, if it does."""
    status = frame.profile.status
    first = last = await frame.unit.fetch(status.table, status.span)
    clock = slice(*(at - first.address for at in _ends(status.clock_ms.addresses)))
    for _ in range(_CLOCK_LOOKS):
        await asyncio.sleep(_CLOCK_PAUSE_S)
        last = await frame.unit.fetch(status.table, status.span)
        if last.words[clock] != first.words[clock]:
            break
    return first, last


def _ends(span: range) -> tuple[int, int]:
    return span.start, span.stop


def _frame_plausible(profile: FrameProfile, first: Block, last: Block) -> bool:
    status, clock = profile.decode(last, current=False), profile.status.clock_ms
    weakest, strongest = _RATED_LOADS_N
    return (
        weakest <= status.rated_load_n <= strongest
        and max(abs(status.force_n), abs(status.peak_force_n)) <= 2 * status.rated_load_n
        and abs(status.position_mm) <= _LONGEST_STROKE_MM
        and abs(last.counts(clock) - first.counts(clock)) < _SWAPPED_CLOCK_STEP
    )


def _holds(plausible: Callable[[_Profile], bool], profile: _Profile) -> bool:
    try:
        return plausible(profile)
    except DeviceError:
        return False


def _frame_in_words(profile: FrameProfile, block: Block) -> str:
    try:
        status = profile.decode(block, current=False)
    except DeviceError as error:
        return error.detail
    words = [
        f"{status.state}, {status.force_n:.1f} N at {status.position_mm:.3f} mm",
        f"rated {status.rated_load_n:.0f} N",
        "guard closed" if status.guard_closed else "guard open",
        *(["emergency stop pressed"] if status.emergency_stop else []),
        f"fault: {status.fault.replace('_', ' ')}",
    ]
    return ", ".join(words)


def _in_words(reading: Reading) -> str:
    return "over range" if reading.mm is None else f"{reading.mm:f} mm"


def _registers(blocks: Sequence[Block]) -> str:
    return "the registers " + " and ".join(block.raw.hex(" ", 2) for block in blocks)
