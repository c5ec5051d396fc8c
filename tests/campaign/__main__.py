"""The full campaign: python -m tests.campaign"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random

from tests.campaign import administration, days, faults, kills, rigs
from tests.campaign.tally import Tally
from tests.campaign.undetected_faults import (
    OF_SHELLS,
    OF_THE_REFERENCES,
    OF_THE_WIRES,
    OF_THE_ZERO,
    slipped_point,
)
from tests.people.frames import RIGS
from tests.support.postgres import Postgres
from tests.support.simulated_time import simulated
from tests.support.wirings import WIRINGS

KILL_SHARDS, RIG_BENCHES = 4, 10
# The share of benches that are as rough as ISO 12307-1 allows, and that are a laboratory's.
ROUGHEST_SHARE, FINEST_SHARE = 0.35, 0.2
PARTS = ("faults", "checks", "rigs", "administration")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="play this part alone")
    parser.add_argument(
        "--starts", type=int, default=10_800, help="a few are refused, and are no cycles"
    )
    parser.add_argument("--kills", type=int, default=260, help="five in six are kill -9")
    parser.add_argument(
        "--undetected-faults",
        type=int,
        default=600,
        help="lots with a fault that no device reports",
    )
    parser.add_argument("--wired-faults", type=int, default=108, help="such lots over the wires")
    parser.add_argument("--healthy", type=int, default=48, help="healthy lots over the wires")
    parser.add_argument("--bare", type=int, default=1200, help="healthy lots with no wires")
    parser.add_argument("--rig-starts", type=int, default=1500, help="with faults, on each rig")
    parser.add_argument("--rig-kills", type=int, default=40, help="on a valve frame")
    parser.add_argument("--bushes", type=int, default=1000, help="for accuracy, on each rig")
    parser.add_argument("--mistakes", type=int, default=1000, help="runs, of an administrator")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    total, parts = Tally(), [options.only] if options.only else PARTS
    if "faults" in parts:
        with Postgres() as postgres:
            total += _played(list(_faults(options, postgres)), options.workers)
    if "checks" in parts:
        total += _played([*_wired_days(options), *_bare_days(options)], options.workers)
    if "rigs" in parts:
        # These mostly wait for the frame, and a busy processor would add timeouts of its own.
        total += _played(list(_rigs(options)), RIG_BENCHES)
    if "administration" in parts:
        seeds = _seeds(options, options.mistakes, 1)
        shards = [(administration.run, seeds[at : at + 50]) for at in range(0, len(seeds), 50)]
        total += _played(shards, options.workers)
    total.limit_false_alarms()
    print(total.report())
    return 1 if total.wrongs else 0


def _played(benches, workers):
    total = Tally()
    with ProcessPoolExecutor(workers) as pool:
        jobs = [pool.submit(*each) for each in benches]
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


def _drawn(seed, lots, **given):
    """A bench on each kind of frame in turn, of any roughness, with a standard made or stated."""
    chance = Random(f"bench {seed}")
    shares = [ROUGHEST_SHARE, FINEST_SHARE, 1 - ROUGHEST_SHARE - FINEST_SHARE]
    [roughness] = chance.choices([1.0, 0.0, round(chance.random(), 2)], shares)
    drawn = {"rig": RIGS[seed % len(RIGS)], "standard": chance.choice(["made", "stated"])}
    return days.Days(seed, lots, roughness=roughness, **drawn | given)


def _bare_days(options):
    for seed in _seeds(options, options.bare, 30):
        shells = {"shells": True, "standard": "stated"} if seed % 10 == 9 else {}
        yield days.run, _drawn(seed, 30, bare=True, **shells)
    for seed in _seeds(options, options.undetected_faults, 11):
        bench = _drawn(seed + 5000, 11, bare=True)
        if seed % 10 == 9:
            bench, its_faults = bench._replace(shells=True, standard="stated"), OF_SHELLS
        elif seed % 10 == 8:
            bench, its_faults = bench._replace(standard="none"), (*OF_THE_ZERO, *OF_THE_REFERENCES)
        else:
            its_faults = (*OF_THE_ZERO, *(OF_THE_REFERENCES if bench.standard == "stated" else ()))
        order = Random(seed).sample(its_faults, len(its_faults))
        yield days.run, bench._replace(faults=tuple(order))


def _wired_days(options):
    for seed in _seeds(options, options.healthy, 4):
        yield _on_simulated_time, _drawn(seed, 4, commissioned=seed % 4 > 0)
    for seed in _seeds(options, options.wired_faults, len(OF_THE_WIRES)):
        order = tuple(Random(seed).sample(OF_THE_WIRES, len(OF_THE_WIRES)))
        bench = _drawn(seed + 5000, len(order), faults=order, commissioned=seed % 2 == 0)
        yield _on_simulated_time, bench
    for seed in _seeds(options, min(options.wired_faults, 2), 2):
        yield _on_simulated_time, _drawn(seed, 2, faults=(slipped_point,), rig="controller")


def _on_simulated_time(bench):
    """Waiting then costs nothing, and a busy processor adds no timeouts of its own."""
    with simulated():
        return days.run(bench)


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
