"""One lot's acts in order: a faultless day's work, until a mistake edits it."""

from random import Random

from simulators.people._lots import CENTRE_MM, LOWER_MM, UPPER_MM, TrueBush, TrueLot
from simulators.people.acts import Act, Choose, Close, End, Measure, MeasureAgain, TopUp


class Script:
    def __init__(self, lot: TrueLot, chance: Random) -> None:
        self.lot, self.chance = lot, chance
        self.choice, self.top_up, self.end = Choose(lot.name, lot.quantity), TopUp(), End()
        self.close = Close()
        drawn = lot.bushes[: lot.sample.size] if lot.sample else lot.bushes
        self.measures = [Measure(bush, bush.serial, bush) for bush in drawn]
        self.acts: list[Act] = [self.choice, *self.measures, self.top_up, MeasureAgain()]
        self.acts += [self.end, self.close]
        self.mistakes: list[str] = []
        self.forgets_sent_back = self.ignores_alarms = False
        self.unclaimed = list(self.measures)

    def before(self, act: Act, *new: Act) -> None:
        place = self.acts.index(act)
        self.acts[place:place] = new

    def after(self, act: Act, *new: Act) -> None:
        place = self.acts.index(act) + 1
        self.acts[place:place] = new

    def finally_(self, *new: Act) -> None:
        self.acts += new

    def toss(self) -> bool:
        return self.chance.random() < 0.5

    def maybe(self, *some: Act) -> tuple[Act, ...]:
        return some if self.toss() else ()

    def anywhere(self) -> Measure:
        return self.chance.choice([measure for measure in self.measures if measure in self.acts])

    def claim(self, delta_z_mm: float | None = None) -> Measure:
        """Reserve a bush that no other mistake uses, and give it this Δz if one is stated."""
        measure = self.unclaimed.pop(self.chance.randrange(len(self.unclaimed)))
        if delta_z_mm is not None:
            measure.bush.delta_z_mm = delta_z_mm
        return measure

    def bad(self) -> Measure:
        beyond = self.chance.uniform(0.004, 0.03)
        return self.claim(self.chance.choice([LOWER_MM - beyond, UPPER_MM + beyond]))

    def good(self) -> Measure:
        return self.claim(CENTRE_MM + self.chance.uniform(-0.015, 0.015))

    def hidden_by(self, error_mm: float) -> Measure:
        """A bad bush that passes while bushes read too large by so much."""
        beyond = self.chance.uniform(0.0022, max(0.0025, min(0.02, abs(error_mm) - 0.001)))
        return self.claim(LOWER_MM - beyond if error_mm > 0 else UPPER_MM + beyond)

    def other_than(self, measure: Measure) -> TrueBush:
        """The best of the other bushes."""
        others = (other.bush for other in self.measures if other is not measure)
        return min(others, key=lambda bush: bush.outside_mm)
