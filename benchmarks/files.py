"""Reading each kind of file, at a usual size and at ten times that."""

import random
import tracemalloc
from functools import partial
from itertools import product
from statistics import median

from benchmarks.figures import Figure, milliseconds
from station.exchange import DocumentList, ListPointing, parse_toml, read_crossed, read_series
from station.methods import parse_recipe
from tests.exchange.test_study_tables import as_workbook, csv
from tests.support import examples

_chance = random.Random(1)
REPEATS = 9


def _size():
    return f"{_chance.gauss(34.065, 0.005):.4f}"


def series(times):
    numbers = range(10_000, 10_000 + 2000 * times)  # Of one width, or the file would grow faster.
    return [("No", "Value"), *((n, _size()) for n in numbers), ("Mean", "34.065")]


def crossed(times):
    cells = product(range(1, 50 * times + 1), "ABC")
    header = ("Teil", "Prüfer", "Messung 1", "Messung 2", "Messung 3")
    return [header, *((part, person, _size(), _size(), _size()) for part, person in cells)]


def part_list(times):
    sizes = [str(value) for value in examples.PART.values()]
    rows = ((f"bush-{n:04}", "iso3547-a", *sizes) for n in range(200 * times))
    return [("id", "method", *examples.PART), *rows]


def toml(times):
    return "".join(f"[table-{n:04}]\nsize_mm = {_size()}\n" for n in range(500 * times))


KINDS = {
    "A series in CSV": (read_series, lambda times: csv(series(times))),
    "A series in XLSX": (read_series, lambda times: as_workbook(series(times))),
    "Gauge R&R": (read_crossed, lambda times: csv(crossed(times))),
    "A part list": (
        lambda data: DocumentList(data, ListPointing()).documents(parse_recipe),
        lambda times: csv(part_list(times)),
    ),
    "TOML": (parse_toml, toml),
}


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def measure(run):
    for name, (read, make) in KINDS.items():
        large, usual = (partial(read, make(times)) for times in (10, 1))
        # In turn, so that the machine's moods hit both alike.
        rounds = [(milliseconds(large), milliseconds(usual)) for _ in range(REPEATS)]
        taken = map(median, zip(*rounds, strict=True))
        yield Figure(f"{name}, ten times as long", next(taken), "ms", next(taken), times=11)
        yield Figure("  its memory", peak_megabytes(large), "MB", peak_megabytes(usual), times=11)
