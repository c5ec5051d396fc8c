"""An indicator's display as exact millimetres."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from drivers._codecs import PROTOCOLS
from drivers._errors import DeviceError, Failure
from drivers._serial_link import Query, Reply, SerialLink
from drivers._settings import IndicatorSettings

_MM_PER_UNIT = {"mm": Decimal(1), "inch": Decimal("25.4")}
_MOST_DECIMALS_IN_MM = 4
_READINGS_TO_LATCH = 3


@dataclass(frozen=True)
class Reading:
    """`mm` has the direction applied and `step_mm` is its last digit; None is over range."""

    mm: Decimal | None
    raw: bytes
    step_mm: Decimal | None = None


class Indicator(Protocol):
    @property
    def connections(self) -> int:
        """How many times its port has been opened."""

    async def read(self) -> Reading:
        """A fresh reading, opening the port if need be. Safe to cancel."""


class SerialIndicator:
    def __init__(self, settings: IndicatorSettings, link: SerialLink) -> None:
        self._settings = settings
        self._link = link
        self._decimals = settings.decimals
        self._query = Query(
            PROTOCOLS[settings.protocol],
            settings.channel,
            timeout_s=settings.timeout_ms / 1000,
            min_poll_s=settings.min_poll_ms / 1000,
        )

    @property
    def connections(self) -> int:
        return self._link.connections

    async def read(self) -> Reading:
        reply = await (self._latch() if self._decimals is None else self._link.ask(self._query))
        if reply.shown is None:
            return Reading(None, reply.raw)
        decimals = _decimals(reply.shown)
        if decimals != self._decimals:
            raise _unit_changed(f"{decimals} decimals in place of {self._decimals}")
        scale = _MM_PER_UNIT[self._settings.unit]
        mm = reply.shown * scale * self._settings.direction
        return Reading(mm or abs(mm), reply.raw, step_mm=scale.scaleb(-decimals))

    async def _latch(self) -> Reply:
        """Learn the decimals from readings that agree: one alone may be garbled."""
        seen: set[int] = set()
        for _ in range(_READINGS_TO_LATCH):
            reply = await self._link.ask(self._query)
            if reply.shown is None:
                return reply
            seen.add(_decimals(reply.shown))
        if len(seen) > 1:
            raise DeviceError(Failure.GARBLED, "the indicator's number of decimals is unsteady")
        self._adopt(seen.pop())
        return reply

    def _adopt(self, decimals: int) -> None:
        if self._settings.unit == "mm" and decimals > _MOST_DECIMALS_IN_MM:
            raise _unit_changed(f"{decimals} decimals, as it does in inch mode")
        if self._decimals is None:
            self._decimals = decimals


def _decimals(shown: Decimal) -> int:
    return -int(shown.as_tuple().exponent)


def _unit_changed(what: str) -> DeviceError:
    return DeviceError(Failure.UNIT_CHANGED, f"the indicator shows {what}")
