"""Prints each figure beside its baseline from the same run: python -m benchmarks [NAME...]"""

import argparse
import importlib
import tempfile
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from benchmarks import history
from benchmarks.figures import require_space
from station.store import Store

NAMES = (
    "cycle",
    "patrol",
    "own_time",
    "starting",
    "stop",
    "files",
    "memory",
    "forwarding",
    "following",
    "scaling",
    "queries",
    "busy",
    "large_lot",
    "set_up",
)
GIGABYTES_A_RECORD = 9e-6  # On SQLite and on PostgreSQL, with its log and an export.


class Run:
    """What the benchmarks of one run share."""

    def __init__(self, folder, options):
        self.folder, self.records, self.cycles = folder, options.records, options.cycles

    @cached_property
    def evidence(self):
        return history.measured_evidence()

    def database(self, parts):
        """A folder whose station.db has so many parts."""
        folder = self.folder / f"parts-{parts}"
        if not (folder / "whole").exists():
            folder.mkdir(exist_ok=True)
            with Store("sqlite:///station.db", "bench-1", folder) as store:
                history.fill_as_a_shop(store, self.evidence, parts)
            (folder / "whole").touch()
        return folder


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--records", type=int, default=2_000_000)
    parser.add_argument("--cycles", type=int, default=50_000)
    parser.add_argument("--keep", type=Path, help="keep the large databases here, for another run")
    options = parser.parse_args()
    names = options.names or NAMES
    with ExitStack() as stack:
        folder = options.keep or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="gauge-bench-"))
        )
        folder.mkdir(exist_ok=True)
        if {"queries", "busy"} & set(names):
            require_space(folder, options.records * GIGABYTES_A_RECORD)
        run = Run(folder, options)
        for name in names:
            for figure in importlib.import_module(f"benchmarks.{name}").measure(run):
                print(figure, flush=True)


if __name__ == "__main__":
    main()
