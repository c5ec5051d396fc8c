"""Where an output module keeps its outputs, its inputs and its watchdog. No I/O."""

from collections.abc import Collection, Iterator
from decimal import ROUND_CEILING, Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drivers._modbus._registers import LAST_ADDRESS, Table
from drivers._settings import LineSettings, Settings

_Address = Annotated[int, Field(ge=0, le=LAST_ADDRESS - 255)]
_LARGEST_WORD = 0xFFFF


class Bank(Settings):
    """Neighbouring coils or discrete inputs."""

    address: _Address = 0
    count: int = Field(ge=1, le=256)

    @property
    def span(self) -> range:
        return range(self.address, self.address + self.count)


class Parameter(Settings):
    """What a coil or a holding register must hold. Older firmware may lack an `optional` one."""

    table: Literal["coil", "holding"]
    address: _Address
    value: int = Field(ge=0, le=_LARGEST_WORD)
    optional: bool = False

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.table == "coil" and self.value > 1:
            raise ValueError("a coil holds 0 or 1")
        return self


class Feed(Settings):
    """A read that feeds the watchdog, where polling does not. Unit 0 is a broadcast."""

    table: Table = "holding"
    address: _Address
    unit_id: int | None = Field(default=None, ge=0, le=255)


class Watchdog(Settings):
    """`safe_state` has the addresses for output 0; output n is n addresses further.

    `first` is set once for the whole module, before all else.
    """

    time_register: _Address
    time_step_ms: int = Field(ge=1, le=60_000)
    safe_state: tuple[Parameter, ...] = Field(min_length=1)
    first: tuple[Parameter, ...] = ()
    enable_coil: _Address | None = None
    tripped_coil: _Address | None = None
    feed: Feed | None = None

    def steps(self, wanted_ms: int) -> int:
        return int((Decimal(wanted_ms) / self.time_step_ms).to_integral_value(ROUND_CEILING))

    def parameters(self, outputs: Collection[int], wanted_ms: int) -> Iterator[Parameter]:
        """In the order to write them: the safe states must be set before the watchdog runs."""
        yield from self.first if outputs else ()
        for state in self.safe_state:
            for output in sorted(outputs):
                yield state.model_copy(update={"address": state.address + output})
        yield Parameter(table="holding", address=self.time_register, value=self.steps(wanted_ms))
        if self.enable_coil is not None:
            yield Parameter(table="coil", address=self.enable_coil, value=1)


class IoProfile(Settings):
    line: LineSettings = LineSettings()
    outputs: Bank
    inputs: Bank | None = None
    watchdog: Watchdog | None = None
