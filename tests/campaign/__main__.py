"""The full campaign: python -m tests.campaign"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from random import Random

from tests.campaign import days, faults, kills, rigs, undetected_faults
from tests.campaign.tally import Tally
from tests.support.postgres import Postgres
from tests.support.wirings import WIRINGS

KILL_SHARDS, TRUE_BENCHES, RIG_BENCHES = 4, 16, 10
# Sixteen benches that start at one moment on two cores starve each other's first stroke.
APART_S = 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--starts", type=int, default=10_800, help="a few are refused, and are no cycles"
    )
    parser.add_argument("--kills", type=int, default=260, help="five in six are kill -9")
    parser.add_argument(
        "--undetected-faults",
        type=int,
        default=160,
        help="lots with a fault that no device reports",
    )
    parser.add_argument("--healthy", type=int, default=320, help="healthy lots over the wires")
    parser.add_argument("--bare", type=int, default=3000, help="healthy lots with no wires")
    parser.add_argument("--rig-starts", type=int, default=1500, help="with faults, on each rig")
    parser.add_argument("--rig-kills", type=int, default=40, help="on a valve frame")
    parser.add_argument("--bushes", type=int, default=1000, help="for accuracy, on each rig")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=4)
    options = parser.parse_args()
    with Postgres() as postgres:
        total = _played([*_faults(options, postgres), *_bare_days(options)], options.workers)
    # These mostly wait for the frame, and a busy processor would add timeouts of its own.
    total += _played(list(_true_days(options)), TRUE_BENCHES, APART_S)
    total += _played(list(_rigs(options)), RIG_BENCHES)
    total.limit_false_alarms()
    print(total.report())
    return 1 if total.wrongs else 0


def _played(benches, workers, apart_s=0):
    total, jobs = Tally(), []
    with ProcessPoolExecutor(workers) as pool:
        for each in benches:
            jobs.append(pool.submit(*each))
            time.sleep(apart_s)
        for done, job in enumerate(jobs, 1):
            total += (tally := job.result())
            for kind, detail in tally.wrongs:
                print(f"{kind}: {detail}", file=sys.stderr)
            print(f"{done} of {len(benches)} benches, {len(total.wrongs)} wrongs", file=sys.stderr)
    return total


def _faults(options, postgres):
    shards = 2 * len(WIRINGS)
    seeds = range(options.seed * shards, (options.seed + 1) * shards)
    for seed in seeds if options.starts else ():
        yield faults.run, seed, -(-options.starts // shards)
    for seed in seeds[: KILL_SHARDS if options.kills else 0]:
        url = postgres.new_database() if seed % 2 else "sqlite:///station.db"
        yield kills.run, seed, -(-options.kills // KILL_SHARDS), url


def _seeds(options, lots, each):
    return range(options.seed * 10_000, options.seed * 10_000 + -(-lots // each))


def _bare_days(options):
    for seed in _seeds(options, options.bare, 30):
        yield days.run, days.Days(seed, 30, bare=True, shells=seed % 4 == 3)


def _true_days(options):
    for seed in _seeds(options, options.healthy, 10):
        yield days.run, days.Days(seed, 10)
    every = undetected_faults.OF_A_WIRED_GAUGE
    for seed in _seeds(options, options.undetected_faults, len(every)):
        if seed % 8:
            order = Random(seed).sample(every, len(every))
        else:
            order = [undetected_faults.slipped_point]
        yield days.run, days.Days(seed, len(every), tuple(order))


def _rigs(options):
    for rig in ("manual", "valve"):
        for seed in _seeds(options, options.bushes, 100):
            yield rigs.accuracy, rig, seed, min(100, options.bushes)
    for rig in ("manual", "valve"):
        for seed in _seeds(options, options.rig_starts, 100):
            yield rigs.faults, rig, seed, min(100, options.rig_starts)
    for seed in _seeds(options, options.rig_kills, 10):
        yield kills.run, seed, 10, "sqlite:///station.db", rigs.wiring_for("valve", 3 * seed)


if __name__ == "__main__":
    sys.exit(main())
