"""The full campaign: python -m tests.campaign"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from tests.campaign import faults, kills
from tests.campaign.tally import Tally
from tests.support.postgres import Postgres
from tests.support.wirings import WIRINGS

KILL_SHARDS = 4


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--starts", type=int, default=10_800, help="a few are refused, and are no cycles"
    )
    parser.add_argument("--kills", type=int, default=260, help="five in six are kill -9")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=4)
    options = parser.parse_args()
    shards = 2 * len(WIRINGS)
    seeds = range(options.seed * shards, (options.seed + 1) * shards)
    with Postgres() as postgres, ProcessPoolExecutor(options.workers) as pool:
        jobs = [pool.submit(faults.run, seed, -(-options.starts // shards)) for seed in seeds]
        for seed in seeds[: KILL_SHARDS if options.kills else 0]:
            url = postgres.new_database() if seed % 2 else "sqlite:///station.db"
            jobs.append(pool.submit(kills.run, seed, -(-options.kills // KILL_SHARDS), url))
        total = Tally()
        for done, job in enumerate(jobs, 1):
            total += job.result()
            print(f"{done} of {len(jobs)} benches, {len(total.wrongs)} wrongs", file=sys.stderr)
    print(total.report())
    return 1 if total.wrongs else 0


if __name__ == "__main__":
    sys.exit(main())
