"""What the campaign of people counts."""

from collections import Counter
from dataclasses import dataclass, field

WRONGS = (
    "bad parts accepted",
    "crushed parts accepted",
    "lots accepted on a bad sample",
    "failed checks released with no signature",
    "missed checks released with no signature",
    "alarms that nobody answered",
    "parts that vanished",
    "parts from nowhere",
    "counts that do not add up",
    "wrong certificates",
    "certificates valid in spite of a finding",
    "wrong exports",
    "deliveries of more than was released",
    "offered actions that failed",
    "lots with no end",
    "sound lots with a finding",
    "lots on which bench and plant disagree",
    "audit findings",
    "benches that broke down",
)
FALSE_ALARM = "sound lots with a finding"
_EXAMPLES, _MOST_FALSE_ALARMS = 8, 0.01


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    mistakes: Counter = field(default_factory=Counter)
    answers: Counter = field(default_factory=Counter)
    wrongs: list = field(default_factory=list)
    # Each is no wrong by itself.
    false_alarms: list = field(default_factory=list)

    def __add__(self, other):
        return Tally(*(mine + getattr(other, key) for key, mine in vars(self).items()))

    @property
    def kinds(self):
        return Counter(kind for kind, _ in self.wrongs)

    def require(self, holds, wrong, detail):
        assert wrong in WRONGS
        if not holds:
            self.wrongs.append((wrong, str(detail)))

    def limit_false_alarms(self):
        alarms, sound = len(self.false_alarms), self.counts["lots with no mistake"]
        self.require(alarms <= _MOST_FALSE_ALARMS * sound, FALSE_ALARM, f"{alarms} of {sound}")

    def report(self):
        lines = [f"{count:7} {name}" for name, count in sorted(self.counts.items())]
        lines.append(f"{self.mistakes.total():7} mistakes, of {len(self.mistakes)} kinds")
        lines.append(f"{self.answers.total():7} answers, to {len(self.answers)} causes")
        lines.append(f"{len(self.false_alarms):7} lots with no mistake, and an unexcused finding")
        lines += [f"{self.kinds[kind]:7} {kind}" for kind in WRONGS]
        for kind in WRONGS:
            lines += [f"{kind}: {text}" for its, text in self.wrongs if its == kind][:_EXAMPLES]
        return "\n".join([*lines, *self.false_alarms[:_EXAMPLES]])
