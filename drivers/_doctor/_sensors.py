"""A read-only look at each kind of sensor."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal

from drivers._doctor._causes import OTHER_FRAMES, REGISTER_MAP, WRONG_UNIT, Finding
from drivers._doctor._mistakes import MistakeFinder, in_words
from drivers._errors import DeviceError
from drivers._modbus._registers import Block
from drivers._sensors._button import ButtonIndicator
from drivers._sensors._indicator import ModbusIndicator, SerialIndicator
from drivers._sensors._profiles import IndicatorProfile, ThermometerProfile
from drivers._sensors._thermometer import Thermometer

_WORKSHOP_C = Decimal(1), Decimal(60)
_USUAL_MARKERS = (2**31 - 1, -(2**31))
# A short length's high word: positive, negative, and negative with a sign byte.
_HIGH_WORDS = (0, 0xFFFF, 0x0100)
_WORD = 0x1_0000
# A float below this share of the gauge's step means that its bytes are in the wrong order.
_TINY = Decimal("1e-4")
_MOVE_IT = "Or the value is a coincidence: move the plunger, and run doctor again."


async def check_text_indicator(indicator: SerialIndicator) -> Finding:
    seen = (await indicator.read()).in_words()
    stated = indicator.latch.format.unit if indicator.latch.format else None
    if stated and (stated == "inch") != (indicator.settings.unit == "inch"):
        return f"{seen}, sent in {stated}", WRONG_UNIT
    return seen, None


async def check_button(indicator: ButtonIndicator) -> Finding:
    wait_ms = indicator.settings.timeout_ms
    await indicator.attend()
    with suppress(TimeoutError):
        async with asyncio.timeout((wait_ms + indicator.settings.connect_delay_ms) / 1000):
            return (await indicator.read()).in_words(), None
    if indicator.last_rejected:
        return indicator.last_rejected.detail, OTHER_FRAMES
    return f"the port is open; no press of its button came within timeout_ms ({wait_ms})", None


async def check_modbus_indicator(indicator: ModbusIndicator) -> Finding:
    async def fetch(profile: IndicatorProfile) -> Block:
        return await indicator.unit.fetch(profile.table, profile.span)

    profile = indicator.profile
    mistakes = MistakeFinder(profile, fetch, _unambiguous_length)
    try:
        block = await fetch(profile)
    except DeviceError as error:
        return await mistakes.explain_refusal(error)
    length = _length(profile, block)
    if length is not None and not _unambiguous_length(profile, block):
        found = await mistakes.in_addresses()
        if found:
            return f"{length:f} mm", f"{in_words(found)} {_MOVE_IT}"
    elif length is None and not _is_marker(profile, block):
        found = await mistakes.in_addresses() + mistakes.in_byte_order(block)
        if found:
            return _registers([block]), in_words(found)
        if profile.decode(block) is not None:
            return _registers([block]), REGISTER_MAP
    return (await indicator.read()).in_words(), None


async def check_thermometer(thermometer: Thermometer) -> Finding:
    async def fetch(profile: ThermometerProfile) -> dict[int, Block]:
        unit, channels = thermometer.unit, thermometer.channels
        return {at: await unit.fetch(profile.table, profile.span_of(at)) for at in channels}

    profile = thermometer.profile
    mistakes = MistakeFinder(profile, fetch, _plausible_temperatures)
    try:
        blocks = await fetch(profile)
    except DeviceError as error:
        return await mistakes.explain_refusal(error)
    with suppress(DeviceError):
        seen = _plausible_temperatures(profile, blocks)
        if seen:
            return seen, None
    found = await mistakes.in_addresses() + mistakes.in_byte_order(blocks)
    if found:
        return _registers(blocks.values()), in_words(found)
    return _temperatures(profile, blocks), REGISTER_MAP


def _length(profile: IndicatorProfile, block: Block) -> Decimal | None:
    with suppress(DeviceError):
        if not 0 < abs(block.value(profile.length_mm)) < profile.resolution_mm * _TINY:
            return profile.decode(block)
    return None


def _unambiguous_length(profile: IndicatorProfile, block: Block) -> str | None:
    """The length in words, unless an address that is off by one could give the same registers."""
    length = _length(profile, block)
    if length is None:
        return None
    counts = block.counts(profile.length_mm)
    return None if counts in _HIGH_WORDS or counts % _WORD == 0 else f"{length:f} mm"


def _is_marker(profile: IndicatorProfile, block: Block) -> bool:
    with suppress(DeviceError):
        return block.counts(profile.length_mm) in (*profile.over_range, *_USUAL_MARKERS)
    return False


def _plausible_temperatures(profile: ThermometerProfile, blocks: dict[int, Block]) -> str | None:
    coldest, warmest = _WORKSHOP_C
    usual = all(coldest <= profile.decode(blocks[at], at) <= warmest for at in blocks)
    return _temperatures(profile, blocks) if usual else None


def _temperatures(profile: ThermometerProfile, blocks: dict[int, Block]) -> str:
    block, part = (profile.decode(registers, at) for at, registers in blocks.items())
    return f"block {block} °C, part {part} °C"


def _registers(blocks: Iterable[Block]) -> str:
    return "the registers " + " and ".join(block.raw.hex(" ", 2) for block in blocks)
