"""What a campaign counts, judged against the simulator's truth."""

import math
from collections import Counter
from dataclasses import dataclass, field

from station.audit import Audit
from tests.support import examples

# The worked example of ISO 3547-2.
BLOCK_MM, LOAD_N, LOWER_MM, UPPER_MM = 34.072, 9500, -0.065, 0.0
MARGIN_MM = 0.002
FALSE_ALARMS = (("cycles with no verdict", "cycles", 0.001), ("lots with a finding", "lots", 0.01))

WRONGS = (
    "wrong passes",
    "wrong fails",
    "wrong values",
    "shown verdicts missing from the store",
    "certificates that disagree with the journal",
    "cycles without a record or a cause",
    "frames left loaded",
    "loads left on with the page silent",
    "valves switched on with no watchdog",
    "strokes that nobody asked for",
    "benches that did not recover",
    "audit findings",
    "false alarms beyond their limit",
)


def random_size(chance):
    """About half are good."""
    return chance.uniform(34.025, 34.105)


def outside_mm(size):
    """Negative within the limits."""
    bush = examples.bush(size)
    delta_z = bush.lift_mm(BLOCK_MM, 20) - bush.yield_mm(LOAD_N, math.inf)
    return max(delta_z - UPPER_MM, LOWER_MM - delta_z)


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    faults: Counter = field(default_factory=Counter)
    wrongs: list = field(default_factory=list)
    # False alarms, each of which is no wrong by itself.
    remarks: list = field(default_factory=list)

    def __add__(self, other):
        return Tally(*(mine + getattr(other, key) for key, mine in vars(self).items()))

    def require(self, holds, wrong, detail):
        assert wrong in WRONGS
        if not holds:
            self.wrongs.append((wrong, detail))

    def judge(self, record, size, detail):
        outcome = record.verdict.outcome
        self.counts[outcome.value] += 1
        if not outcome.judged:
            self.require(record.verdict.reasons, "cycles without a record or a cause", detail)
            return
        outside, diameter = outside_mm(size), examples.values(record)["outside_diameter"]
        detail = f"{detail}: {size:.4f} read as {diameter}"
        self.require(outcome == "fail" or outside <= MARGIN_MM, "wrong passes", detail)
        self.require(outcome == "pass" or outside >= -MARGIN_MM, "wrong fails", detail)
        self.require(examples.near(diameter, size), "wrong values", detail)

    def audit(self, store):
        self.wrongs += [("audit findings", finding) for finding in Audit(store).findings()]
        for cycle in store.cycles.unfinished():
            self.wrongs.append(("cycles without a record or a cause", cycle.id))

    def limit_false_alarms(self):
        """Each kind of healthy bench is counted by itself. One alarm alone makes no rate."""
        for bench in sorted({name.partition(":")[0] for name in self.counts if "healthy" in name}):
            for what, of, most in FALSE_ALARMS:
                alarms, total = (self.counts[f"{bench}: {each}"] for each in (what, of))
                detail = f"{bench}: {alarms} {what} in {total}"
                self.require(
                    alarms <= max(1, most * total), "false alarms beyond their limit", detail
                )

    def report(self):
        wrong = Counter(kind for kind, _ in self.wrongs)
        lines = [f"{count:7} {name}" for name, count in sorted(self.counts.items())]
        lines.append(f"{len(self.faults):7} pairs of fault and moment that took effect")
        lines += [f"{wrong[kind]:7} {kind}" for kind in WRONGS]
        return "\n".join(
            [
                *lines,
                *self.remarks[:40],
                *(f"{kind}: {detail}" for kind, detail in self.wrongs[:40]),
            ]
        )
