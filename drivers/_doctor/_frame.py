"""A read-only look at the load frame."""

import asyncio
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import combinations

from drivers._doctor import _causes as causes
from drivers._doctor._causes import Finding
from drivers._doctor._mistakes import MistakeFinder, in_words, reordered
from drivers._errors import DeviceError, Failure
from drivers._frames._controller import Frame
from drivers._frames._profile import FrameProfile, StatusRegisters
from drivers._frames._status import FrameFault, FrameStatus
from drivers._modbus._registers import Bit, Block, addresses, fields_of

_TwoReads = tuple[Block, Block]
_CLOCK_LOOKS, _CLOCK_PAUSE_S = 10, 0.05
# With its words swapped, a clock that steps by 1 seems to step by this.
_SWAPPED_CLOCK_STEP = 65_536
_RATED_LOADS_N = Decimal(100), Decimal(5_000_000)
_LONGEST_STROKE_MM = 2000


async def check_frame(frame: Frame) -> Finding:
    profile = frame.profile
    status = profile.status
    mistakes = MistakeFinder(status, partial(_read_running, frame), partial(_describe, profile))
    try:
        reads = await _read_twice(frame, status)
    except DeviceError as error:
        return await mistakes.explain_refusal(error)
    try:
        seen = _in_words(profile.decode(reads[-1], current=False))
    except DeviceError as error:
        seen = error.detail
    overlap = _overlap(status)
    if overlap:
        return seen, overlap
    if not _describe(profile, status, reads):
        found = await mistakes.in_addresses() + mistakes.in_byte_order(reads)
        return seen, in_words(found) if found else causes.REGISTER_MAP
    if not _ticked(status, reads):
        found = await mistakes.in_addresses()
        return seen, in_words(found) if found else causes.CLOCK_STILL
    cause = await _written_registers(frame)
    if cause:
        return seen, cause
    if profile.decode(reads[-1], current=False).fault is FrameFault.WATCHDOG:
        return seen, causes.NO_HEARTBEAT
    return f"{seen}; only a stroke can prove the heartbeat's address", None


async def _read_twice(frame: Frame, status: StatusRegisters) -> _TwoReads:
    """Read until the clock moves; but only once if the status is nonsense in every byte order."""
    first = last = await frame.unit.fetch(status.table, status.span)
    layouts = [status] + [swapped for _, swapped in reordered(status)]
    if not any(_describe(frame.profile, layout, (first, first)) for layout in layouts):
        return first, last
    for _ in range(_CLOCK_LOOKS):
        await asyncio.sleep(_CLOCK_PAUSE_S)
        last = await frame.unit.fetch(status.table, status.span)
        if _ticked(status, (first, last)):
            break
    return first, last


async def _read_running(frame: Frame, status: StatusRegisters) -> _TwoReads:
    """Require a running clock: a resting frame's status is mostly zeros, which fit any address."""
    reads = await _read_twice(frame, status)
    if not _ticked(status, reads):
        raise DeviceError(Failure.STALE, "the clock stands still")
    return reads


def _ticked(status: StatusRegisters, reads: _TwoReads) -> bool:
    first, last = reads
    places = (at - first.address for at in status.clock_ms.addresses)
    return any(first.words[place] != last.words[place] for place in places)


def _describe(profile: FrameProfile, registers: StatusRegisters, reads: _TwoReads) -> str | None:
    first, last = reads
    with suppress(DeviceError):
        status = profile.model_copy(update={"status": registers}).decode(last, current=False)
        step = abs(last.counts(registers.clock_ms) - first.counts(registers.clock_ms))
        if _plausible(status) and step < _SWAPPED_CLOCK_STEP:
            return _in_words(status)
    return None


def _plausible(status: FrameStatus) -> bool:
    weakest, strongest = _RATED_LOADS_N
    return (
        weakest <= status.rated_load_n <= strongest
        and max(abs(status.force_n), abs(status.peak_force_n)) <= 2 * status.rated_load_n
        and abs(status.position_mm) <= _LONGEST_STROKE_MM
    )


def _overlap(status: StatusRegisters) -> str | None:
    """Flags may share a register, and a controller with no peak may give its force twice."""
    for (one, a), (other, b) in combinations(fields_of(status).items(), 2):
        flags = isinstance(a, Bit) and isinstance(b, Bit)
        twice = (one, other) == ("force_n", "peak_force_n") and a == b
        if not (flags or twice) and set(a.addresses) & set(b.addresses):
            return causes.overlap(one, other)
    return None


async def _written_registers(frame: Frame) -> str | None:
    """Check the heartbeat and command registers. They are holding registers, so can be read."""
    profile = frame.profile
    beat, command = profile.heartbeat.addresses, addresses(profile.command)
    if set(beat) & set(command):
        return causes.overlap("heartbeat", "the command")
    if profile.status.table == "holding" and set(beat) & set(addresses(profile.status)):
        return causes.overlap("heartbeat", "the status")
    for role, span in ("heartbeat", beat), ("command", range(command[0], command[-1] + 1)):
        try:
            await frame.unit.fetch("holding", span)
        except DeviceError as error:
            if error.failure is not Failure.REPORTED:
                raise
            return causes.not_there(role, error)
    return None


def _in_words(status: FrameStatus) -> str:
    words = [
        f"{status.state}, {status.force_n:.1f} N at {status.position_mm:.3f} mm",
        f"rated {status.rated_load_n:.0f} N",
        "guard closed" if status.guard_closed else "guard open",
    ]
    if status.emergency_stop:
        words.append("emergency stop pressed")
    words.append(f"fault: {status.fault.replace('_', ' ')}")
    return ", ".join(words)
