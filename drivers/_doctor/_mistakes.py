"""Looks for the usual mistakes in a register profile, by trying each correction. Only reads."""

from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from drivers._errors import DeviceError, Symptom
from drivers._modbus._registers import (
    LAST_ADDRESS,
    Bit,
    OneRead,
    Register,
    fields_of,
    manual_numbering,
)

_Map = TypeVar("_Map", bound=OneRead)
_Blocks = TypeVar("_Blocks")
_OTHER = {
    "high-first": "low-first",
    "low-first": "high-first",
    "holding": "input",
    "input": "holding",
}
_SWAPS = {
    "word order": ("word_order",),
    "byte order": ("byte_order",),
    "word and byte order": ("word_order", "byte_order"),
}


@dataclass(frozen=True)
class MistakeFinder(Generic[_Map, _Blocks]):
    """`describe` puts the values in words; None if nonsense. Both calls may raise DeviceError."""

    registers: _Map
    fetch: Callable[[_Map], Awaitable[_Blocks]]
    describe: Callable[[_Map, _Blocks], str | None]

    async def in_addresses(self) -> list[str]:
        return await self._fitting(_other_addresses(self.registers))

    async def explain_refusal(self, error: DeviceError) -> tuple[str, str]:
        """What was seen and its cause. Raises the error again if no mistake explains it."""
        if error.symptom is Symptom.NO_SUCH_REGISTER:
            found = await self.in_addresses() or await self._fitting(_narrowed(self.registers))
            if found:
                return error.detail, in_words(found)
        raise error

    async def _fitting(self, corrections: Iterator[tuple[str, _Map]]) -> list[str]:
        found = []
        for slip, moved in corrections:
            with suppress(DeviceError):
                words = self.describe(moved, await self.fetch(moved))
                if words:
                    found.append(f"{slip} it reads {words}.")
        return found

    def in_byte_order(self, blocks: _Blocks) -> list[str]:
        found: dict[str, str] = {}
        for slip, swapped in reordered(self.registers):
            with suppress(DeviceError):
                words = self.describe(swapped, blocks)
                if words:
                    found.setdefault(words, f"{slip} it reads {words}.")
        return list(found.values())


def in_words(mistakes: Sequence[str]) -> str:
    if len(mistakes) == 1:
        return f"{mistakes[0]} If that is true, correct the profile."
    return f"Several slips fit. {' '.join(mistakes)} Put the one that is true in the profile."


def reordered(registers: _Map) -> Iterator[tuple[str, _Map]]:
    fields = fields_of(registers)
    values = (field for field in fields.values() if isinstance(field, Register))
    widest = max(values, key=lambda field: len(field.addresses))
    for name, keys in _SWAPS.items():
        cure = " and ".join(f'{key} = "{value}"' for key, value in _flipped(widest, keys).items())
        changes = {
            role: field.model_copy(update=_flipped(field, keys)) for role, field in fields.items()
        }
        yield f"Wrong {name}: with {cure}", registers.model_copy(update=changes)


def _other_addresses(registers: _Map) -> Iterator[tuple[str, _Map]]:
    first, last = registers.span[0], registers.span[-1]
    meant = manual_numbering(first)
    if meant:
        table, address = meant
        slip = f'Numbered as in a manual: with table = "{table}" and {address} for {first}'
        yield slip, _moved(registers, address - first, table=table)
    if first > 0:
        yield "An address is off by one: with each address 1 lower", _moved(registers, -1)
    if last < LAST_ADDRESS:
        yield "An address is off by one: with each address 1 higher", _moved(registers, 1)
    other = _OTHER[registers.table]
    yield f'Wrong table: with table = "{other}"', _moved(registers, 0, table=other)


def _narrowed(registers: _Map) -> Iterator[tuple[str, _Map]]:
    """Move the first or the last value inwards: one wrong address gets the whole read refused."""
    for role, field in fields_of(registers).items():
        for end, by in (0, 1), (-1, -1):
            if field.addresses[end] == registers.span[end] and field.addresses != registers.span:
                moved = field.model_copy(update={"address": field.address + by})
                slip = f"An address is off by one: with {role} at {moved.address}"
                yield slip, registers.model_copy(update={role: moved})


def _moved(registers: _Map, by: int, **more: Any) -> _Map:
    changes = {role: _shifted(field, by) for role, field in fields_of(registers).items()}
    return registers.model_copy(update=changes | more)


def _shifted(field: Register | Bit, by: int) -> Register | Bit:
    sign = field.negative if isinstance(field, Register) else None
    more = {"negative": _shifted(sign, by)} if sign else {}
    return field.model_copy(update={"address": field.address + by, **more})


def _flipped(field: Register | Bit, keys: Sequence[str]) -> dict[str, str]:
    return {key: _OTHER[order] for key, order in field if key in keys}
