"""The campaign of people: python -m tests.people"""

import argparse
import gc
import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random

from simulators.people import MISTAKES
from station.lots import RULES
from tests.people.frames import RIGS
from tests.people.runs import RUN_MISTAKES
from tests.people.shift import Shift, run
from tests.people.tally import Tally
from tests.support.postgres import Postgres

LOTS_A_BENCH, BENCHES_A_SEED = 20, 100_000
# One bench in so many.
WITH_A_PLANT, FOLLOWING, OVER_THE_WIRES = 3, 6, 25
PRINTED_SHARE = 0.03
# One bench in so many serves presses under a control plan, three at a time, so many times.
WITH_PRESSES, SHOPS = 5, 3
STANDARDS = {"stated": 5, "made": 4, "none": 1}


def main():
    options = _parser().parse_args()
    workers = ProcessPoolExecutor(options.workers, initializer=_collect_seldom)
    with Postgres() as postgres, workers as pool:
        jobs = [pool.submit(run, shift) for shift in _shifts(options, postgres)]
        total = Tally()
        for done, job in enumerate(jobs, 1):
            total += (tally := job.result())
            for kind, detail in tally.wrongs:
                print(f"{kind}: {detail}", file=sys.stderr)
            print(f"{done} of {len(jobs)} benches, {len(total.wrongs)} wrongs", file=sys.stderr)
    total.limit_false_alarms()
    print(total.report())
    return 1 if total.wrongs else 0


def _collect_seldom():
    gc.freeze()
    gc.set_threshold(50_000)


def _parser():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lots", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--following", action="store_true", help="every bench has a plant's set-up")
    parser.add_argument("--presses", action="store_true", help="every bench serves presses")
    causes = [rule.cause for rule in RULES]
    parser.add_argument("--without", choices=causes, metavar="CAUSE", help="take this rule out")
    parser.add_argument(
        "--only",
        nargs="*",
        choices=[*MISTAKES, *RUN_MISTAKES],
        metavar="MISTAKE",
        help="give every lot just these",
    )
    parser.add_argument(
        "--bench", type=int, help="play only the bench whose lots begin with this, and tell all"
    )
    return parser


def _shifts(options, postgres):
    for number, first in enumerate(range(0, options.lots, LOTS_A_BENCH)):
        seed = options.seed * BENCHES_A_SEED + number
        chance = Random(seed)
        if options.bench in (None, seed):
            has_presses = options.presses or (number % WITH_PRESSES == 3 and options.only is None)
            yield Shift(
                seed,
                0 if has_presses else min(LOTS_A_BENCH, options.lots - first),
                shops=SHOPS * has_presses,
                plant=postgres.new_database()
                if number % WITH_A_PLANT == 1 or options.following
                else None,
                plants_set_up=number % FOLLOWING == 4 or options.following,
                wired=number % OVER_THE_WIRES == 7,
                rig=RIGS[number // WITH_A_PLANT % len(RIGS)],
                roughness=chance.choice([0, chance.random(), 1]),
                standard=chance.choices(list(STANDARDS), STANDARDS.values())[0],
                printed_share=PRINTED_SHARE,
                without=options.without,
                only=None if options.only is None else tuple(options.only),
                verbose=options.bench is not None,
            )


if __name__ == "__main__":
    sys.exit(main())
