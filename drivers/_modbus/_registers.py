"""Values in Modbus registers, as a profile describes them. No I/O."""

import math
import struct
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from drivers._errors import DeviceError, Failure
from drivers._settings import Settings

Table = Literal["holding", "input"]
BitTable = Literal["coil", "discrete"]
Order = Literal["high-first", "low-first"]
LAST_ADDRESS = 65_535
_MOST_REGISTERS_IN_A_READ = 125
_MANUALS: Mapping[Table, range] = {"input": range(30_001, 40_000), "holding": range(40_001, 50_000)}


class Bit(Settings):
    address: int = Field(ge=0, le=LAST_ADDRESS)
    bit: int = Field(ge=0, le=15)
    inverted: bool = False
    byte_order: Order = "high-first"

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + 1)


class Register(Settings):
    """Its value is counts × scale ÷ per × sign, and the opposite while `negative` is set."""

    address: int = Field(ge=0, le=LAST_ADDRESS)
    type: Literal["uint16", "int16", "uint32", "int32", "float32", "sign-magnitude"] = "uint16"
    word_order: Order = "high-first"
    byte_order: Order = "high-first"
    scale: Decimal = Field(default=Decimal(1), gt=0)
    per: int = Field(default=1, ge=1)
    sign: Literal[1, -1] = 1
    negative: Bit | None = None

    @field_validator("address", mode="before")
    @classmethod
    def _not_six_digits(cls, address: object) -> object:
        if isinstance(address, int) and address // 100_000 in (3, 4):
            raise ValueError("addresses count from zero: a manual's 400001 or 300001 is 0")
        return address

    @model_validator(mode="after")
    def _within_the_table(self) -> Self:
        if self.addresses[-1] > LAST_ADDRESS:
            raise ValueError(f"a {self.type} takes two registers, and {LAST_ADDRESS} is the last")
        return self

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + (1 if self.type.endswith("16") else 2))

    def decode(self, words: Sequence[int]) -> Decimal:
        value = self.counts(words) * self.sign * self.scale / self.per
        return value or abs(value)  # Never -0.

    def counts(self, words: Sequence[int]) -> Decimal:
        data = b"".join(word.to_bytes(2) for word in self._ordered(words))
        if self.type == "float32":
            return self._float(data)
        if self.type == "sign-magnitude":
            return self._sign_and_magnitude(data)
        return Decimal(int.from_bytes(data, signed=self._signed))

    def encode(self, value: Decimal | int) -> list[int]:
        """The nearest count; ArithmeticError or ValueError if there is none."""
        if self.negative:
            raise ValueError("a value with its sign elsewhere can only be read")
        data = self._bytes(value * self.per / self.scale * self.sign)
        return self._ordered([int.from_bytes(data[i : i + 2]) for i in range(0, len(data), 2)])

    def _bytes(self, exact: Decimal) -> bytes:
        counts = int(exact.to_integral_value(ROUND_HALF_UP))  # refuses NaN and infinity
        if self.type == "float32":
            return struct.pack(">f", exact)
        if self.type == "sign-magnitude":
            return bytes([counts < 0]) + abs(counts).to_bytes(3)
        return counts.to_bytes(2 * len(self.addresses), signed=self._signed)

    def _float(self, data: bytes) -> Decimal:
        """The shortest decimal that gives these bits: 9.1, and not 9.1000003814."""
        (number,) = struct.unpack(">f", data)
        if not math.isfinite(number):
            raise self._garbled(f"{number} in place of a number")
        for digits in range(1, 9):
            text = f"{number:.{digits}g}"
            with suppress(OverflowError):
                if struct.pack(">f", float(text)) == data:
                    return Decimal(f"{Decimal(text):f}")
        return Decimal(f"{number:.9g}")

    def _sign_and_magnitude(self, data: bytes) -> Decimal:
        if data[0] > 1:
            raise self._garbled(f"the sign byte {data[0]:#04x}")
        magnitude = int.from_bytes(data[1:])
        return Decimal(-magnitude if data[0] else magnitude)

    def _garbled(self, what: str) -> DeviceError:
        return DeviceError(Failure.GARBLED, f"register {self.address} holds {what}")

    @property
    def _signed(self) -> bool:
        return self.type.startswith("int")

    def _ordered(self, words: Sequence[int]) -> list[int]:
        in_order = words if self.word_order == "high-first" else reversed(words)
        return [_bytes_ordered(word, self.byte_order) for word in in_order]


class OneRead(Settings):
    """Registers that are read in one request, so that they belong to the same moment."""

    table: Table = "holding"

    @property
    def span(self) -> range:
        signs = (field.negative for _, field in self if isinstance(field, Register))
        used = addresses(self) + [sign.address for sign in signs if sign]
        return range(min(used), max(used) + 1)

    @model_validator(mode="after")
    def _one_read(self) -> Self:
        if len(self.span) > _MOST_REGISTERS_IN_A_READ:
            limit = _MOST_REGISTERS_IN_A_READ
            raise ValueError(f"the values are one read: keep them within {limit} registers")
        return self


@dataclass(frozen=True)
class Block:
    """Consecutive registers that travel in one request."""

    address: int
    words: Sequence[int]

    @classmethod
    def of(cls, values: Iterable[tuple[Register, Decimal | int]]) -> Self:
        """From registers that adjoin each other, in any order."""
        pairs = sorted(values, key=lambda pair: pair[0].address)
        words = [word for register, value in pairs for word in register.encode(value)]
        return cls(pairs[0][0].address, words)

    @property
    def raw(self) -> bytes:
        return b"".join(word.to_bytes(2) for word in self.words)

    def value(self, register: Register) -> Decimal:
        value = register.decode(self._words(register))
        return -value if register.negative and self.flag(register.negative) else value

    def counts(self, register: Register) -> Decimal:
        return register.counts(self._words(register))

    def number(self, register: Register) -> int:
        return int(self.value(register))

    def flag(self, bit: Bit) -> bool:
        word = _bytes_ordered(self.words[bit.address - self.address], bit.byte_order)
        return bool(word >> bit.bit & 1) != bit.inverted

    def _words(self, register: Register) -> list[int]:
        return [self.words[at - self.address] for at in register.addresses]


def _bytes_ordered(word: int, order: Order) -> int:
    return word if order == "high-first" else int.from_bytes(word.to_bytes(2), "little")


def manual_numbering(address: int) -> tuple[Table, int] | None:
    """The table and address meant, if this is a register's number as many manuals print it."""
    for table, numbers in _MANUALS.items():
        if address in numbers:
            return table, numbers.index(address)
    return None


def fields_of(group: Settings) -> dict[str, Register | Bit]:
    return {role: field for role, field in group if isinstance(field, Register | Bit)}


def addresses(group: Settings) -> list[int]:
    """Every address that a group's fields occupy, in rising order."""
    return sorted(address for field in fields_of(group).values() for address in field.addresses)
