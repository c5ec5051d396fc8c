"""What an output module is, apart from any register map: relays, inputs and a watchdog."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

OUTPUTS = ("valve", "pass_output", "fail_output", "ready_output")
INPUTS = ("start_input", "bin_input", "guard_input")
CHANNELS = 8
PULSE_S = 0.15


@dataclass
class Relays:
    """`safe` has each output's state after a timeout; None leaves it as it is."""

    on_valve: Callable[[bool], None] = lambda on: None
    outputs: list[bool] = field(default_factory=lambda: [False] * CHANNELS)
    safe: list[bool | None] = field(default_factory=lambda: [False] * CHANNELS)
    # The outputs that the input of the same number toggles.
    linked: set[int] = field(default_factory=set)
    watchdog_s: float = math.inf
    fed_s: float = 0.0
    tripped: bool = False
    fed_by_polling: bool = True
    # How often the valve was switched on while a timeout would not have switched it off.
    unguarded: int = 0
    _on_until_s: dict[int, float] = field(default_factory=dict)

    @property
    def trips_at_s(self) -> float:
        return math.inf if self.tripped else self.fed_s + self.watchdog_s

    def trip(self) -> None:
        self.tripped = True
        for output, state in enumerate(self.safe):
            if state is not None:
                self.switch(output, state)

    def switch(self, output: int, on: bool) -> None:
        was_on, self.outputs[output] = self.outputs[output], on
        if output == OUTPUTS.index("valve") and on != was_on:
            if on and (self.trips_at_s == math.inf or self.safe[output] is not False):
                self.unguarded += 1
            self.on_valve(on)

    def pulse(self, name: str, now_s: float, seconds: float = PULSE_S) -> None:
        number = INPUTS.index(name)
        self._on_until_s[number] = now_s + seconds
        if number in self.linked:
            self.switch(number, not self.outputs[number])

    def inputs(self, now_s: float, guard_closed: bool) -> list[bool]:
        states = [now_s < self._on_until_s.get(number, 0) for number in range(CHANNELS)]
        states[INPUTS.index("guard_input")] = guard_closed
        return states
