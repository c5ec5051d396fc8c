"""A read-only look at a load cell and at an output module."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from drivers._doctor._causes import Finding
from drivers._doctor._mistakes import MistakeFinder, in_words
from drivers._doctor._reads import pins_in_words
from drivers._errors import DeviceError, Failure
from drivers._io._module import OutputModule
from drivers._modbus._registers import Block
from drivers._sensors._load_cell import LoadCell
from drivers._sensors._profiles import LoadCellProfile

_AT_REST_N = 100
# A float this small means that its bytes are in the wrong order.
_TINY_N = Decimal("1e-6")
_LOADED = "Open the frame. If it is open, zero the transmitter, and check scale_n and the profile."
_VALVE_ON = "The valve's output is on, and no station wants it. Shut off the cylinder's supply."


async def check_load_cell(cell: LoadCell) -> Finding:
    profile = cell.profile
    mistakes = MistakeFinder(profile, cell.fetch, _at_rest)
    try:
        blocks = await cell.fetch(profile)
    except DeviceError as error:
        return await mistakes.explain_refusal(error)
    try:
        seen = _at_rest(profile, blocks)
        if seen:
            return seen, None
    except DeviceError as error:
        if error.failure is Failure.REPORTED:
            raise
    seen = f"the registers {blocks[0].raw.hex(' ', 2)}"
    with suppress(DeviceError):
        seen = f"{profile.decode(blocks).force_n} N"
    found = mistakes.in_byte_order(blocks)
    return seen, in_words(found) if found else _LOADED


async def check_module(module: OutputModule) -> Finding:
    settings = module.settings
    pins = await module.pins()
    states = pins_in_words(settings.outputs, pins.outputs)
    states += pins_in_words(settings.inputs, pins.inputs)
    clauses = [", ".join(states), await _watchdog(module)]
    seen = "; ".join(clause for clause in clauses if clause)
    return seen, _VALVE_ON if settings.valve in pins.outputs else None


async def _watchdog(module: OutputModule) -> str:
    if module.watchdog_s is None:
        warning = "it has no watchdog, so a signal stays on if the PC fails"
        return warning if module.settings.outputs else ""
    if await module.unset():
        return f"the station will set its watchdog to {module.watchdog_s:g} s, with the outputs off"
    return f"its watchdog switches the outputs off after {module.watchdog_s:g} s"


def _at_rest(profile: LoadCellProfile, blocks: Sequence[Block]) -> str | None:
    force_n = profile.decode(blocks).force_n
    is_tiny = 0 < abs(blocks[0].value(profile.force)) < _TINY_N
    return f"{force_n} N" if abs(force_n) <= _AT_REST_N and not is_tiny else None
