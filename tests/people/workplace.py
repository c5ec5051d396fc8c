"""One bench with its store, its true condition and, if it has one, its plant."""

from contextlib import AsyncExitStack, ExitStack
from dataclasses import replace
from datetime import timedelta

from simulators import Block
from simulators.people import Condition, TrueBush
from station.bench import Bench
from station.model import Rules
from station.quality import Severities, raise_alarms
from tests.campaign.computer import clock_set_back, sleeper
from tests.people.oracle import MARGIN_MM
from tests.support import examples

HASTENED = Rules(**examples.QUICK_RULES | {"settle_timeout_ms": 3000})


class Site:
    """`office` is the store in which QA decides; `line` is the bench's link to a plant."""

    def __init__(self, store, office, line, frame, wiring, stack, drift, away=None):
        """With `away`, the set-up is the plant's; that tells each time whether the link is down."""
        self._line, self._away = line, away
        self._severities = Severities(office)
        self.owner = office if away else store
        # Causes that a lot may have through what the bench has yet to hear.
        self.unheard = set()
        self.store, self.office, self.frame = store, office, frame
        self._wiring, self._running = wiring, AsyncExitStack()
        self._sleep = stack.enter_context(sleeper())
        self._wrong_clock = stack.enter_context(ExitStack())
        self.diaries, self.condition = [], Condition()
        self.standard, self.waived, self.has_a_ram = TrueBush(None, -0.047), False, True
        self.allowed_mm = max(MARGIN_MM, drift.u_mm)
        self.frame.adjust(**drift.quirks)
        self.become({})

    async def restart(self):
        await self.switch_off()
        bench = Bench(
            self.store, self._wiring, HASTENED if self._wiring.frame else Rules(), raise_alarms
        )
        self.bench = await self._running.enter_async_context(bench)

    async def switch_off(self):
        await self._running.aclose()

    def become(self, changes):
        self.condition = replace(self.condition, **changes)
        self.frame.mount(Block(self.condition.bore_mm))
        true = self.condition
        self.frame.adjust(
            drift_mm=true.slip_mm, ram_drift_mm=true.seat_mm, force_scale=true.force_scale
        )

    def remount(self, mm):
        self.become({"seat_mm": mm})

    def wipe(self):
        self.become({"dirt_mm": 0, "stand_in_mm": 0})

    def remove_the_cause(self):
        """The bench has stopped, and a fitter puts right whatever is wrong with it."""
        self.excuse("out_of_control")
        kept = {"slip_mm": self.condition.slip_mm, "seat_mm": self.condition.seat_mm}
        self.become(vars(Condition(**kept)))

    async def night(self, mm):
        await self.switch_off()
        self.become({"slip_mm": self.condition.slip_mm + mm})
        await self.restart()

    def sleep(self, mm):
        self._sleep(hours=12)
        self.become({"slip_mm": self.condition.slip_mm + mm})

    async def start_with_a_flat_battery(self):
        await self.switch_off()
        self._wrong_clock.enter_context(clock_set_back(self.store, timedelta(days=3652)))
        await self.restart()

    async def set_the_clock(self):
        self._wrong_clock.close()
        await self.bench.refresh()

    def slip(self, mm):
        self.become({"slip_mm": self.condition.slip_mm + mm})

    def excuse(self, *causes):
        """What befalls the whole bench may put its earlier lots in doubt, sound or not."""
        for diary in self.diaries:
            diary.excused.update(causes)
        if self.unheard:
            self.unheard.update(causes)

    def hand_down(self, *, at_once=False):
        """QA has changed the set-up."""
        if self._away and not at_once and self.diaries and self._away():
            self.unheard.add("replaced_at_plant")
            self.excuse("replaced_at_plant")
        elif self._away:
            self.forward()

    def forward(self):
        if self._line:
            self._line.meet()
            self._severities.look()
            self._line.meet()
            self.unheard.clear()
