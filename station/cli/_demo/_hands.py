"""Plays the operator's hands: handles a simulated piece as the bench goes through its steps."""

import random
from enum import StrEnum

from simulators import Grip, Simulator, Wiring
from station.bench import Activity, Bench, Cue, Phase, View
from station.cli._demo._workpieces import Workpiece, place_of, within, workpiece
from station.methods import Setup
from station.model import AskValue, AskYesNo, ByHand, Kind, question_of


class Feed(StrEnum):
    AUTOMATIC = "automatic"
    MASTER = "master"
    GOOD = "good"
    LARGE = "large"
    SMALL = "small"
    NOTHING = "nothing"


class Hand(StrEnum):
    """How a manual frame is worked."""

    STEADY = "steady"
    SHAKY = "shaky"
    HEAVY = "heavy"
    HASTY = "hasty"


_GRIPS = {
    Hand.STEADY: Grip(rise_s=1.2),
    Hand.SHAKY: Grip(rise_s=1.2, overshoot=0.07, tremor=0.015),
    Hand.HEAVY: Grip(rise_s=1.2, overshoot=0.2),
    Hand.HASTY: Grip(rise_s=1.2, holds_s=0.3),
}
WIRING = Wiring(channels=(1, 2, 3))
_CENTRES = {Feed.AUTOMATIC: 0.5, Feed.GOOD: 0.5, Feed.LARGE: 1.35, Feed.SMALL: -0.35}


class Hands:
    """Watches the bench and works the simulator, as a person would. The bench is not told."""

    def __init__(self, simulator: Simulator, bench: Bench, seed: int | None = None) -> None:
        self.simulator, self._bench = simulator, bench
        self.choice, self.hand = Feed.AUTOMATIC, Hand.STEADY
        self._pulled_in: tuple[str, int, bool] | None = None
        # Where the next part lies in its tolerance, for a caller that wants to decide.
        self.place: float | None = None
        self.holding = Workpiece()
        self._random = random.Random(seed)
        self._cycle = ""
        self._last_place = 0.5
        bench.changed.listeners.append(self._watch)

    def answer(self) -> None:
        """Answer the open question truthfully."""
        view = self._bench.view()
        if not (view.activity and view.activity.question and view.setup):
            return
        step = question_of(view.activity.step)
        value: float | bool = True
        if isinstance(step, AskValue):
            limit = view.setup.plan.limit_for(step)
            usual = within(limit, 0.5) if limit else 0
            value = round(self.holding.answers.get(step.name.partition(".")[0], usual), 3)
        elif isinstance(step, AskYesNo):
            value = self.holding.answers.get(step.name, True)
        self._bench.answer(view.activity.question.id, value)

    def _watch(self) -> None:
        view = self._bench.view()
        if view.activity and view.setup:
            if view.activity.cycle.id != self._cycle:
                self._cycle = view.activity.cycle.id
                self._pick_up(view, view.setup, view.activity)
            self.simulator.apply(self._felt(view.activity))
        if self.simulator.wiring.rig == "manual":
            self._work_the_lever(view)

    def _work_the_lever(self, view: View) -> None:
        activity, guidance = view.activity, view.guidance
        if not (activity and guidance and guidance.target) or guidance.cue is Cue.LET_GO:
            self.simulator.let_go()
            return
        stroke = activity.cycle.id, activity.number, activity.confirming
        if self._pulled_in != stroke:
            self._pulled_in = stroke
            self.simulator.pull(float(guidance.target.force_n), _GRIPS[self.hand])

    def _pick_up(self, view: View, setup: Setup, activity: Activity) -> None:
        wants_master = self.choice is Feed.AUTOMATIC and activity.cycle.kind is Kind.ZERO
        place = None if wants_master or self.choice not in _CENTRES else self._place(view)
        if self.choice is Feed.AUTOMATIC and activity.cycle.kind is Kind.VERIFICATION:
            value = activity.cycle.reference_mm
            # One that has no value yet is the part that was just kept back.
            place = self._last_place if value is None else place_of(setup, float(value))
        elif activity.cycle.kind is Kind.PART and place is not None:
            self._last_place = place
        self.holding = held = workpiece(setup, place)
        loads = setup.plan.part.loads
        if self.simulator.wiring.rig == "valve" and loads:
            self.simulator.regulate(float(loads[0].force_n), float(loads[0].speed_mm_s))
        if held.block:
            self.simulator.mount(held.block)
        self.simulator.put(None if self.choice is Feed.NOTHING else held.piece)
        self.simulator.set_hand_gauge(held.gauge_set_to, around=held.tape)

    def _place(self, view: View) -> float:
        study, slot = view.briefing.study, view.briefing.slot
        if study and slot is not None:
            # A numbered part is the same each time, and sits a little differently each time.
            same_part = random.Random(study.slots[slot].part)
            return same_part.uniform(0.1, 0.9) + self._random.gauss(0, 0.008)
        if self.place is not None:
            return self.place
        return _CENTRES[self.choice] + self._random.triangular(-0.25, 0.25)

    def _felt(self, activity: Activity) -> float | None:
        step, felt = activity.step, self.holding.felt
        applied = activity.phase is Phase.READING and self.choice is not Feed.NOTHING
        if not (isinstance(step, ByHand) and applied):
            return None
        name = step.read.name
        return felt.get(name, felt.get(name.partition(".")[0], felt[""]))
