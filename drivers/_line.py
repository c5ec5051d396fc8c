"""The electrical settings of a serial line."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    baud: int
    data_bits: int = 8
    parity: str = "N"
    stop_bits: int = 1
    dtr: bool = True
    rts: bool = True

    @property
    def character_s(self) -> float:
        parity_bits = 0 if self.parity == "N" else 1
        return (1 + self.data_bits + parity_bits + self.stop_bits) / self.baud

    def __str__(self) -> str:
        return f"{self.baud} {self.data_bits}{self.parity}{self.stop_bits}"
