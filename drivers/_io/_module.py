"""An output module. If it has a watchdog, that is set before any output is switched on."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from time import perf_counter

from drivers._errors import DeviceError, FailedDevice, Failure, Symptom, blamed_on, conflict
from drivers._io._profile import Feed, IoProfile, Parameter
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import BitTable, Table
from drivers._settings import IoSettings

_ATTEMPTS = 3
# How many watchdog times to stay silent. A watchdog that counts in steps may run one step over.
_SILENT_WATCHDOGS = 2.2
_FEED_TIMEOUT_S = 0.02


@dataclass(frozen=True)
class Pins:
    """The numbers of the outputs and inputs that are on."""

    outputs: frozenset[int]
    inputs: frozenset[int]


class OutputModule:
    """Every call may run beside the others, and is safe to cancel."""

    def __init__(
        self, settings: IoSettings, profile: IoProfile, unit: ModbusUnit, watchdog_ms: int
    ) -> None:
        _require_pins(settings, profile)
        self.settings, self.profile, self.unit = settings, profile, unit
        self._watchdog = watchdog = profile.watchdog if settings.outputs else None
        self.watchdog_s: float | None = None
        self._parameters: list[Parameter] = []
        self._timer: list[Parameter] = []  # The same, without the outputs' safe states.
        if watchdog:
            self.watchdog_s = watchdog.steps(watchdog_ms) * watchdog.time_step_ms / 1000
            self._parameters = list(watchdog.parameters(settings.outputs.values(), watchdog_ms))
            self._timer = list(watchdog.parameters((), watchdog_ms))
        self._armed = False
        self._silent_until = self._fed_at = 0.0

    async def pins(self) -> Pins:
        """Read the outputs and inputs, and write nothing."""
        outputs = await self._read("coil", self.profile.outputs.span)
        bank = self.profile.inputs if self.settings.inputs else None
        inputs = await self._read("discrete", bank.span) if bank else []
        return Pins(numbers_on(outputs), numbers_on(inputs))

    async def poll(self) -> Pins:
        """Read the pins, and keep the watchdog set and fed. It is not set while the valve is on."""
        pins = await self.pins()
        if not (self._armed or self.settings.valve in pins.outputs):
            await self._arm()
        if self._watchdog and self._watchdog.feed:
            await self._feed(self._watchdog.feed)
        return pins

    async def switch_on(self, output: int, wanted: Callable[[], bool]) -> None:
        """Written at most once, and only if still `wanted` by then. After an error it may be on."""
        await self._arm()  # It may have been replaced or reset since it was last asked.
        async with self._turn():
            if not wanted():
                return
            await self.unit.switch(self.profile.outputs.address + output, on=True)
        if not await self._is_on(output) and wanted():
            raise _refusal(f"output {output} stays off")
        # Check only the timer, to be quick: the frame is closing by now and must be watched.
        if output == self.settings.valve and await self._unset_of(self._timer):
            raise _refusal("it lost its watchdog's settings just as the valve went on")

    async def switch_off(self, output: int) -> None:
        """If the valve is not confirmed off, send nothing more until the watchdog has run out."""
        for _ in range(_ATTEMPTS - 1):
            with suppress(DeviceError):
                return await self._switch_off(output)
        try:
            return await self._switch_off(output)
        except DeviceError:
            if output == self.settings.valve and not self.is_silenced:
                self._silent_until = perf_counter() + _SILENT_WATCHDOGS * (self.watchdog_s or 0)
            raise

    @property
    def is_silenced(self) -> bool:
        return perf_counter() < self._silent_until

    async def unset(self) -> list[Parameter]:
        """The watchdog's parameters that have a wrong value in the module. Writes nothing."""
        return await self._unset_of(self._parameters)

    async def _unset_of(self, parameters: list[Parameter]) -> list[Parameter]:
        return [parameter for parameter in parameters if not await self._is_set(parameter)]

    async def _switch_off(self, output: int) -> None:
        with suppress(DeviceError):  # The coil is read back below in any case.
            async with self._turn(urgent=True):
                await self.unit.switch(self.profile.outputs.address + output, on=False)
        if await self._is_on(output):
            await self._clear_trip()  # A module whose watchdog has tripped may ignore writes.
            raise _refusal(f"output {output} stays on")

    async def _is_on(self, output: int) -> bool:
        coils = await self._read("coil", self.profile.outputs.span, urgent=True)
        return bool(coils[output])

    async def _arm(self) -> None:
        for parameter in await self.unset():
            await self._set(parameter)
            if not await self._is_set(parameter):
                self._armed = False
                where = f"{parameter.table} {parameter.address} does not take {parameter.value}"
                raise _refusal(f"its watchdog cannot be set: {where}")
        await self._clear_trip()
        self._armed = True

    async def _is_set(self, parameter: Parameter) -> bool:
        try:
            return await self._read_one(parameter.table, parameter.address) == parameter.value
        except DeviceError as error:
            if parameter.optional and error.symptom is Symptom.NO_SUCH_REGISTER:
                return True
            raise

    async def _set(self, parameter: Parameter) -> None:
        async with self._turn():
            if parameter.table == "coil":
                await self.unit.switch(parameter.address, on=bool(parameter.value))
            else:
                await self.unit.write(parameter.address, [parameter.value])

    async def _clear_trip(self) -> None:
        coil = self._watchdog.tripped_coil if self._watchdog else None
        if coil is not None and await self._read_one("coil", coil):
            await self._set(Parameter(table="coil", address=coil, value=1))

    async def _feed(self, feed: Feed) -> None:
        if perf_counter() - self._fed_at < (self.watchdog_s or 0) / 5 or self.is_silenced:
            return
        self._fed_at = perf_counter()
        unit_id = self.unit.unit_id if feed.unit_id is None else feed.unit_id
        listener = ModbusUnit(self.unit.link, unit_id, _FEED_TIMEOUT_S)
        with suppress(DeviceError):  # Such a message need not be answered.
            async with self._turn():
                await listener.read(feed.table, range(feed.address, feed.address + 1))

    async def _read_one(self, table: Table | BitTable, address: int) -> int:
        return (await self._read(table, range(address, address + 1)))[0]

    async def _read(
        self, table: Table | BitTable, span: range, *, urgent: bool = False
    ) -> list[int]:
        async with self._turn(urgent=urgent):
            return list((await self.unit.read(table, span)).words)

    @asynccontextmanager
    async def _turn(self, *, urgent: bool = False) -> AsyncIterator[None]:
        """A module with no valve has the lowest priority, so that it never delays a frame."""
        lamps_only = self.settings.valve is None
        with blamed_on(FailedDevice.OUTPUT_MODULE):
            self._refuse_if_silenced()
            async with self.unit.spare_turn() if lamps_only else self.unit.turn(urgent=urgent):
                self._refuse_if_silenced()
                yield

    def _refuse_if_silenced(self) -> None:
        if self.is_silenced:
            detail = "it is left in silence, so that its watchdog switches the valve off"
            raise DeviceError(Failure.SILENT, detail)


def _require_pins(settings: IoSettings, profile: IoProfile) -> None:
    for pins, bank in (settings.outputs, profile.outputs), (settings.inputs, profile.inputs):
        for key, pin in pins.items():
            if pin >= (bank.count if bank else 0):
                has = f"counts from 0 to {bank.count - 1}" if bank else "has no inputs"
                raise conflict(f"{key} is {pin}, but the module {settings.profile} {has}")
    if settings.valve is not None and profile.watchdog is None:
        detail = f"the module {settings.profile} has no watchdog, so it must not switch a valve"
        raise conflict(detail)


def numbers_on(bits: Sequence[int]) -> frozenset[int]:
    return frozenset(number for number, bit in enumerate(bits) if bit)


def _refusal(detail: str) -> DeviceError:
    error = DeviceError(Failure.REFUSED, detail)
    error.culprit = FailedDevice.OUTPUT_MODULE
    return error
