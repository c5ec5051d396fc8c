"""Export and audit at ten times the records."""

import subprocess
import time

import psutil

from benchmarks.figures import Figure
from tests.support.processes import PROGRAM

FEW, MANY = 10_000, 100_000
COMMANDS = {"Export": ("export", "--format", "csv", "--out", "all.csv"), "Audit": ("audit",)}


def seconds_and_megabytes(folder, arguments):
    (folder / "station.toml").write_text('station = "bench-1"\n')
    began, peak = time.perf_counter(), 0
    with psutil.Popen([*PROGRAM, *arguments], cwd=folder, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 1e6


def measure(run):
    for name, arguments in COMMANDS.items():
        few, many = (seconds_and_megabytes(run.database(parts), arguments) for parts in (FEW, MANY))
        yield Figure(f"{name} of {MANY:,} records", many[0], "s", few[0], times=11)
        yield Figure("  its memory", many[1], "MB", few[1], times=1.1)
