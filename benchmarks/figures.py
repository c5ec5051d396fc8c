"""What a benchmark reports, and the tools that they share."""

import shutil
import time
from dataclasses import dataclass
from statistics import median, quantiles

import psutil


@dataclass(frozen=True)
class Figure:
    """`most` is the target for the value, `times` for its ratio to the baseline."""

    what: str
    value: float
    unit: str
    baseline: float | None = None
    times: float | None = None
    most: float | None = None
    least: float | None = None
    note: str = ""

    def __str__(self):
        ratio = self.value / self.baseline if self.baseline else None
        targets = [
            (f"at most {self.times} times", self.times and ratio <= self.times, self.times),
            (f"at most {self.most}", self.most is not None and self.value <= self.most, self.most),
            (f"at least {self.least}", self.least and self.value >= self.least, self.least),
        ]
        verdicts = [
            f"{text}: {'met' if met else 'MISSED'}"
            for text, met, target in targets
            if target is not None
        ]
        against = f"baseline {self.baseline:.4g}, {ratio:.3f} times" if ratio else ""
        remarks = "; ".join(filter(None, (*verdicts, self.note)))
        return f"{self.what:46} {self.value:9.4g} {self.unit:9} {against:32} {remarks}"


def milliseconds(work, repeats=1):
    """The median of so many runs."""
    taken = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        taken.append((time.perf_counter() - began) * 1000)
    return median(taken)


def p99(values):
    return quantiles(values, n=100, method="inclusive")[98]


def megabytes(pid):
    """With its web process and workers; what a child shares with it counts once."""
    process = psutil.Process(pid)
    children = (child.memory_full_info().uss for child in process.children(recursive=True))
    return (process.memory_info().rss + sum(children)) / 1e6


def require_space(folder, gigabytes):
    free = shutil.disk_usage(folder).free / 1e9
    print(f"This needs {gigabytes:.1f} GB in {folder}, which has {free:.0f}, until the end.")
    if free < gigabytes:
        raise SystemExit("There is not enough disk space. Give --records a smaller number.")
