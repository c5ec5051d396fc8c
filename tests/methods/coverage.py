"""Parts measured with errors drawn from the budget's own inputs: python -m tests.methods.coverage

Each part has a bench of its own, since most of these errors are constant on any one.
"""

import math
import random
from decimal import Decimal

from simulators import Block, Mandrel
from simulators.people import BareBench
from station.judgement import assess
from station.methods import set_up
from station.model import Evidence, Kind, Temperatures, Uncertainty
from tests.people.frames import bare_take
from tests.support import examples
from tests.support.evidence import as_the_bench_would, cycle

NOMINAL_BORE_MM, LOAD_N = 34.072, 9500
DEVICES = ("force-sensor", "indicator", "thermometer")
# The U of the tooling, the devices' limits of error, the greatest difference of temperature that
# the thermometer shows, and the deviation of a bush's seating.
BENCHES = {
    "usual": (0.001, 0.5, 0.0015, 0.3, 1.0, 0.0005),
    "poor tooling": (0.008, 0.5, 0.001, 0.1, 0.2, 0.0003),
    "poor force sensor and thermometer": (0.0005, 5, 0.0005, 3, 0.2, 0.0003),
    "poor seating": (0.0005, 0.5, 0.0005, 0.1, 0.2, 0.0019),
}


def share_within_u(name, parts, seed=0):
    expanded, *limits, warmer_c, seating_mm = BENCHES[name]
    keys = ("error_limit_percent", "error_limit_mm", "error_limit_c")
    devices = [
        examples.device(kind, **{key: limit})
        for kind, key, limit in zip(DEVICES, keys, limits, strict=True)
    ]
    setup = set_up(examples.recipe(), examples.tooling(uncertainty_mm=expanded), devices=devices)
    study = Uncertainty(study="rig", value_mm=Decimal(f"{4 * seating_mm:.4f}"))
    chance, bench, within = random.Random(f"{name} {seed}"), BareBench(seed), 0
    for _ in range(parts):
        bush = examples.bush(chance.uniform(34.04, 34.09))
        shown = Temperatures(block_c=22, part_c=f"{22 + chance.uniform(-warmer_c, warmer_c):.1f}")
        verdict = _measured(bench, setup, bush, shown, study, BENCHES[name], chance)
        truth = bush.lift_mm(NOMINAL_BORE_MM, 20) - bush.yield_mm(LOAD_N, math.inf)
        within += abs(float(verdict.characteristics[0].value) - truth) <= verdict.expanded_mm
    return within / parts


def _measured(bench, setup, bush, shown, study, sizes, chance):
    def up_to(limit):
        return chance.uniform(-limit, limit)

    expanded, force_percent, indicator_mm, thermometer_c, _, seating_mm = sizes
    load, drift_mm = setup.plan.part.loads[0], float(setup.rules.drift_limit_mm)
    block_c, part_c = (float(each) + up_to(thermometer_c) for each in (shown.block_c, shown.part_c))
    bench.mount(Block(chance.gauss(34.074, expanded / 2)))
    bench.put(Mandrel(chance.gauss(34.070, expanded / 2)))
    bench.set_temperatures(block_c, block_c)
    origin = up_to(0.5)
    bench.adjust(force_scale=1 + up_to(force_percent) / 100, drift_mm=origin + up_to(indicator_mm))
    strokes = Evidence(takes=tuple(bare_take(bench, load, 5) for _ in range(3)))
    zero = assess(setup, cycle(kind=Kind.ZERO, zero=None), strokes).verdict.zero
    bench.put(bush)
    bench.set_temperatures(block_c, part_c)
    off_mm = up_to(indicator_mm) + up_to(drift_mm) + chance.gauss(0, seating_mm)
    bench.adjust(drift_mm=origin + off_mm)
    begun = cycle(zero=zero, temperatures=shown, uncertainty=study)
    evidence = as_the_bench_would(setup, begun, [bare_take(bench, load, 5)])
    return assess(setup, begun, evidence).verdict


if __name__ == "__main__":
    for each in BENCHES:
        print(f"{100 * share_within_u(each, 2000):.1f} % of 2,000 within U: {each}")
