"""A frame with a controller. A command runs at most once, and a stale status is detected."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from time import monotonic

from drivers._errors import DeviceError, Failure, conflict
from drivers._frames._handshake import Clock, Sequences
from drivers._frames._parts import Parts
from drivers._frames._profile import Acknowledgement, Command, FrameProfile
from drivers._frames._status import FrameState, FrameStatus
from drivers._modbus._link import ModbusUnit
from drivers._modbus._registers import Block
from drivers._settings import FrameWiring

_RELEASE_ATTEMPTS = 3
_ACKNOWLEDGEMENT_POLL_S = 0.005
_HEARTBEATS = 30_000  # fits a register of any type
_LETTING_GO = {FrameState.OPEN, FrameState.RELEASING, FrameState.FAULT}
_RESTARTED = "the controller restarted, or obeyed a command out of turn"
_REFUSALS = {
    Acknowledgement.BUSY: "the frame is busy or in fault",
    Acknowledgement.INTERLOCK: "the guard is open or the emergency stop is pressed",
    Acknowledgement.OUT_OF_RANGE: "the load or speed is out of the frame's range",
}


class Frame:
    """Every call connects if need be, may run beside the others, and is safe to cancel."""

    def __init__(self, settings: FrameWiring, profile: FrameProfile, unit: ModbusUnit) -> None:
        self._settings = settings
        self.profile = profile
        self.unit = unit
        self._span = profile.status.span
        self._sequences = Sequences()
        self._clock = Clock()
        self._commanding = asyncio.Lock()
        self._heartbeat = 0
        self._releases = 0
        self._restarts = 0
        self._restarts_reported = 0

    async def status(self) -> FrameStatus:
        asked_at = monotonic()
        block = await self._read()
        moved = self._clock.moved(block.number(self.profile.status.clock_ms), monotonic())
        if self._restarts_reported != self._restarts:
            self._restarts_reported = self._restarts
            raise DeviceError(Failure.STALE, _RESTARTED)
        if (asked_at - self._clock.moved_at) * 1000 > self._settings.watchdog_ms / 2:
            raise DeviceError(Failure.STALE, "the controller's clock stands still")
        return self.profile.decode(block, current=moved and self._sequences.acknowledged)

    async def beat(self) -> None:
        async with self.unit.turn():
            self._heartbeat = self._heartbeat % _HEARTBEATS + 1
            register = self.profile.heartbeat
            await self.unit.write(register.address, register.encode(self._heartbeat))

    async def load(self, force_n: Decimal, speed_mm_s: Decimal) -> None:
        """Written at most once. After any error but a refusal it may have run, so release."""
        await self._once(Command.LOAD, force_n, speed_mm_s)

    async def reset(self) -> None:
        await self._once(Command.RESET, Decimal(0), Decimal(0))

    async def release(self) -> None:
        """Goes ahead of waiting polls, and ends any other command under way."""
        self._releases += 1
        async with self._commanding:
            for _ in range(_RELEASE_ATTEMPTS - 1):
                with suppress(DeviceError):
                    return await self._release()
            return await self._release()

    async def _release(self) -> None:
        if not self._sequences.known:
            await self._read(urgent=True)
        await self._command(Command.RELEASE, Decimal(0), Decimal(0), check=lambda: None)

    async def _once(self, command: Command, force_n: Decimal, speed_mm_s: Decimal) -> None:
        releases, restarts = self._releases, self._restarts

        def still_wanted() -> None:
            if self._releases != releases:
                raise DeviceError(Failure.REFUSED, f"a release overtook the {command} command")
            if self._restarts != restarts:
                raise DeviceError(Failure.STALE, _RESTARTED)

        async with self._commanding:
            await self._read(urgent=True)
            await self._command(command, force_n, speed_mm_s, check=still_wanted)

    async def _command(
        self, command: Command, force_n: Decimal, speed_mm_s: Decimal, check: Callable[[], None]
    ) -> None:
        """Write once; only the controller's sequence number tells whether that worked."""
        doubt = DeviceError(Failure.SILENT, f"the {command} command was not acknowledged")
        async with self.unit.turn(urgent=True):
            check()
            sequence = self._sequences.fresh()
            watchdog = self._settings.watchdog_ms
            block = self.profile.encode(command, sequence, force_n, speed_mm_s, watchdog)
            self._sequences.sent(sequence)
            try:
                await self.unit.write(block.address, block.words)
            except DeviceError as error:
                doubt = error
        answer = await self._await_answer(command, sequence, check)
        if answer is None:
            raise doubt
        if answer is not Acknowledgement.ACCEPTED:
            raise DeviceError(Failure.REFUSED, _REFUSALS[answer])

    async def _await_answer(
        self, command: Command, sequence: int, check: Callable[[], None]
    ) -> Acknowledgement | None:
        deadline = monotonic() + self._settings.timeout_ms / 1000
        while True:
            check()
            # Checked before the read, so that there is one more read even if the PC stalled.
            overdue = monotonic() > deadline
            with suppress(DeviceError):
                block = await self._read(urgent=True)
                answer = self._answer(block, command, sequence)
                if answer:
                    return answer
            if overdue:
                return None
            await asyncio.sleep(_ACKNOWLEDGEMENT_POLL_S)

    def _answer(self, block: Block, command: Command, sequence: int) -> Acknowledgement | None:
        if block.number(self.profile.status.sequence) != sequence:
            return None
        # A release is sent without a read first, so its number may match by chance.
        if command is Command.RELEASE and self.profile.state(block) not in _LETTING_GO:
            return None
        return self.profile.answer(block)

    async def _read(self, *, urgent: bool = False) -> Block:
        status = self.profile.status
        async with self.unit.turn(urgent=urgent):
            block = await self.unit.read(status.table, self._span)
            if not self._sequences.follows(block.number(status.sequence)):
                self._restarts += 1
        return block


def controller(parts: Parts) -> Frame:
    if parts.profile is None:
        raise conflict("the frame has no register profile")
    if parts.load_cell:
        raise conflict(
            'a controller has its own force; [load_cell] needs kind = "valve" or "manual"'
        )
    return Frame(parts.settings, parts.profile, parts.unit(len(parts.profile.status.span)))
