"""The simulator with the PLC program in its controller's place.

The machine around the block has a force loop and a relief valve, but no safety circuit, so that
any other release is the block's doing.
"""

from contextlib import contextmanager
from unittest.mock import patch

from simulators._frames._controller import Controller, Response, Trip
from simulators._frames._reference import FAULTS, ReferenceFrame
from simulators._frames._unit import CommandCode
from simulators._physics._ram import AbortCause, Phase
from simulators._wiring import FRAMES
from tests.plc import SOURCE
from tests.plc.interpreter import FunctionBlock, Instance, ScanError

SCAN_MS = 2
MAX_SPEED = 5000


@contextmanager
def behind_the_simulator(source=SOURCE, eager=False):
    """Every simulator made meanwhile runs this text; it must have the `reference` profile.

    A command waits for the next scan, as in a PLC. `eager` adds a scan at every event, for tests
    that expect the simulator's instant answers or run too fast for the phases to be seen.
    """
    block, machines = FunctionBlock(source), []

    class Programmed(Machine):
        def __init__(self, *arguments):
            super().__init__(Instance(block), eager, *arguments)
            machines.append(self)

    with patch("simulators._bench.Controller", Programmed), patch.dict(FRAMES, reference=Server):
        yield
    assert machines, "No simulator ran the program."
    errors = [error for machine in machines for error in machine.errors]
    assert not errors, errors[:3]


class Server(ReferenceFrame):
    """Passes words to and fro, and leaves their meaning to the block."""

    def encode(self, status):
        return status

    def write(self, address, values):
        self._written = self._overwritten(address, values)
        with self._bench.now() as machine:
            command = self.decode(self._written)
            if command.verb is CommandCode.LOAD and command.sequence != machine.registers[0]:
                self._bench.load_commands += 1
            machine.registers[address : address + len(values)] = values
            machine.react()


class Machine(Controller):
    def __init__(self, program, eager, *arguments):
        super().__init__(*arguments)
        self.registers = [0] * 256
        self.errors = []  # The server's thread would swallow an exception.
        self._program, self._eager, self._pressing = program, eager, False
        self._scanned_ms = self._presses_given = 0
        self._button_down, self._peak_given_n = False, 0.0
        self._since_scan = set()  # phases and mishaps
        self._scan()

    def advance(self, now_s):
        while (due_s := (self._scanned_ms + SCAN_MS) / 1000) <= now_s:
            self._move_until(due_s)
            self._scanned_ms += SCAN_MS
            self._scan(SCAN_MS)
            self.on_motion(Phase.OPEN, None)  # The scan may have begun a phase.
        self._move_until(now_s)

    def status(self):
        self.react()
        return self.registers[100:116]

    def restart(self):
        """The worst kind: all memory is retained."""
        self.restarts += 1
        self._scan(first=True)

    def react(self):
        if self._eager:
            self._scan()

    def _trip(self, fault):
        self.react()

    def _move_until(self, now_s):
        left_s = (now_s - self.now_s) * self._speedup
        while left_s > 0 and (phase := self.ram.phase) is not Phase.OPEN:
            left_s, mishap = self.ram.step(left_s)
            self.now_s = now_s - max(0.0, left_s) / self._speedup
            self._since_scan |= {phase, mishap}
            if self.ram.phase is not phase:
                self.react()
            self.on_motion(phase, mishap)
        self.now_s = now_s

    def _scan(self, elapsed_ms=0, first=False):
        sensed = super().status()
        inputs = self._switches() | self._measures(sensed) | {"Registers": self.registers}
        inputs |= {"FirstScan": first, "ElapsedMs": elapsed_ms}
        try:
            if self.ram.peak_n > max(self._peak_given_n, self.ram.force_n):
                # Hastened physics pass the crest between scans, where a true PLC would see it.
                crest = {"RamForce": round(sensed.peak_n * 10), "AtLoad": False}
                self._obey(self._program(**inputs | crest))
                inputs |= {"FirstScan": False, "ElapsedMs": 0}
            self._obey(self._program(**inputs))
        except ScanError as error:
            self.errors.append(error)
        self._peak_given_n = self.ram.peak_n
        self._since_scan.clear()

    def _switches(self):
        phase = self.ram.phase
        self._button_down = not self._button_down and self._presses_given < self.presses
        self._presses_given += self._button_down
        return {
            "GuardClosed": self.guard_closed,
            "EmergencyStop": self.emergency_stop,
            "DriveFailed": self.drive_failed,
            "Overload": AbortCause.OVERLOAD in self._since_scan,
            "EndOfStroke": AbortCause.NO_CONTACT in self._since_scan,
            "RamBack": phase is Phase.OPEN,
            "InContact": phase in (Phase.BUILDING, Phase.HOLDING),
            "AtLoad": phase is Phase.HOLDING,
            "StartButton": self._button_down,
        }

    def _measures(self, sensed):
        closing = Phase.APPROACHING in self._since_scan
        return {
            "RatedLoad": round(self.rated_load_n),
            "MaxSpeed": MAX_SPEED,
            "RamForce": round(sensed.force_n * 10),
            "RamPosition": round(sensed.position_mm * 1000),
            "RamSpeed": round(sensed.top_speed_mm_s * 100) if closing else 0,
        }

    def _obey(self, outputs):
        fault, self.fault = self.fault, FAULTS[outputs["FrameFault"]]
        self.watchdog_trips += self.fault is Trip.WATCHDOG and fault is not Trip.WATCHDOG
        self.sequence = self.registers[100]
        was_pressing, self._pressing = self._pressing, outputs["Pressing"]
        if not self._pressing:
            self.release()
        elif not was_pressing:
            answer = self.load(outputs["TargetLoad"], outputs["TargetSpeed"] / 100, 0)
            if answer is not Response.ACCEPTED:
                self.errors.append(f"It pressed where the simulator answers {answer.name}.")
