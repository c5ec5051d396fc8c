"""Values in Modbus registers, as a profile describes them. No I/O."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, Self

from pydantic import Field

from drivers._settings import Settings

Table = Literal["holding", "input"]


class Register(Settings):
    """Its value is counts × scale × sign."""

    address: int = Field(ge=0, le=65_535)
    type: Literal["uint16", "int16", "uint32", "int32"] = "uint16"
    word_order: Literal["high-first", "low-first"] = "high-first"
    scale: Decimal = Field(default=Decimal(1), gt=0)
    sign: Literal[1, -1] = 1

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + (2 if self.type.endswith("32") else 1))

    def decode(self, words: Sequence[int]) -> Decimal:
        data = b"".join(word.to_bytes(2) for word in self._ordered(words))
        return int.from_bytes(data, signed=self._signed) * self.sign * self.scale

    def encode(self, value: Decimal | int) -> list[int]:
        """The nearest count; ArithmeticError or ValueError if there is none."""
        counts = int((value / self.scale).to_integral_value(ROUND_HALF_UP)) * self.sign
        data = counts.to_bytes(2 * len(self.addresses), signed=self._signed)
        return self._ordered([int.from_bytes(data[i : i + 2]) for i in range(0, len(data), 2)])

    @property
    def _signed(self) -> bool:
        return self.type.startswith("int")

    def _ordered(self, words: Sequence[int]) -> list[int]:
        return list(words if self.word_order == "high-first" else reversed(words))


class Bit(Settings):
    address: int = Field(ge=0, le=65_535)
    bit: int = Field(ge=0, le=15)
    inverted: bool = False

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + 1)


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

    def value(self, register: Register) -> Decimal:
        return register.decode([self.words[at - self.address] for at in register.addresses])

    def number(self, register: Register) -> int:
        return int(self.value(register))

    def flag(self, bit: Bit) -> bool:
        return bool(self.words[bit.address - self.address] >> bit.bit & 1) != bit.inverted


def addresses(group: Settings) -> list[int]:
    """Every address that a group's fields occupy, in rising order."""
    fields = (field for _, field in group if isinstance(field, Register | Bit))
    return sorted(address for field in fields for address in field.addresses)
