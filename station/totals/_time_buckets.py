"""A lot's first results, summed by the quarter of an hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station import statistics
from station.lots import LotFacts, Measurement, first_result, identity, subgroups_of
from station.model import QUARTER_MIN, DocumentKind

QUARTER_MS = QUARTER_MIN * 60_000
_DAY_MIN = 1440
_NOW = 2**62  # A number after every entry of the journal.


class TimeBucket(NamedTuple):
    """One job's parts in one `quarter` since 1970, which began at that `minute` of the bench's day.

    `total`, `opening` and `closing` are the sum, the first and the last of their values. Sigma
    within is `sigmas` over `freedom`, and both add up. Where parts are charted one by one, they
    take in the moving range from the job's `previous` value.

    A part with several tests is one of the `new` in the bucket of its first test only. It is
    `new_passed` there if it passed each of them at once.
    """

    job: int
    quarter: int
    minute: int
    parts: int
    passed: int
    total: float
    opening: float
    closing: float
    sigmas: float
    freedom: float
    previous: float | None
    new: int
    new_passed: int


def time_buckets_of(lot: LotFacts) -> Iterator[TimeBucket]:
    by_recipe: dict[str, list[Measurement]] = defaultdict(list)
    for result in _first_results(lot):
        by_recipe[lot.history.jobs[result.job].recipe.id].append(result)
    new = _each_part_once(list(by_recipe.values())) if len(by_recipe) > 1 else None
    for results in by_recipe.values():
        used = lot.history.jobs[results[0].job].recipe
        newest = lot.history.newest(DocumentKind.RECIPE, used, _NOW)
        spc = lot.history.setup(newest).recipe.charting
        subgroups = _subgroups(results, lot.history.job_starts, spc.subgroup)
        previous: dict[int, float | None] = {}
        for (job, quarter), own in sorted(_by_quarter(results).items()):
            values = [result.value or 0.0 for result in own]
            before = previous.get(job) if spc.subgroup == 1 else None
            if spc.subgroup == 1:
                spread = statistics.moving_share(values if before is None else [before, *values])
            else:
                spread = statistics.subgroups_share(subgroups.get((job, quarter), ()), spc.spread)
            passes = [result.outcome == "pass" for result in own]
            new_passes = [new[x.number] for x in own if x.number in new] if new else passes
            yield TimeBucket(
                job=job,
                quarter=quarter,
                minute=(quarter * QUARTER_MIN + own[0].offset_min) % _DAY_MIN,
                parts=len(own),
                passed=sum(passes),
                total=sum(values),
                opening=values[0],
                closing=values[-1],
                sigmas=spread.sigmas,
                freedom=spread.freedom,
                previous=before,
                new=len(new_passes),
                new_passed=sum(new_passes),
            )
            previous[job] = values[-1]


def _each_part_once(tests: Sequence[Sequence[Measurement]]) -> dict[int, bool]:
    """For each part's earliest result, by its number: whether the part passed every test.

    A later test's part with no serial number is taken for one that has passed the earlier ones.
    """
    passed: dict[int, bool] = {}
    by_serial: dict[str, int] = {}
    for results in tests:
        numbered = {identity(result.serial) for result in results if result.serial}
        taken = {number for serial, number in by_serial.items() if serial in numbered}
        # Those that have passed come last, and so are matched first.
        unmatched = [number for number in passed if number not in taken]
        unmatched.sort(key=lambda number: passed[number])
        has_numbers = bool(by_serial)
        for result in results:
            serial = identity(result.serial) if result.serial else ""
            first = by_serial.get(serial)
            if first is None and unmatched and not (serial and has_numbers):
                first = unmatched.pop()
            first = first or result.number
            passed[first] = passed.get(first, True) and result.outcome == "pass"
            if serial:
                by_serial[serial] = first
    return passed


def _first_results(lot: LotFacts) -> list[Measurement]:
    retests: set[int] = set()
    for part in lot.unusual:
        first = first_result(part, lot.rulings)
        retests |= {attempt.number for attempt in part.attempts if attempt is not first}
    judged = [result for result in lot.history.measurements if result.judged]
    return [result for result in judged if result.number not in retests]


def _key(result: Measurement) -> tuple[int, int]:
    return result.job, result.started_ms // QUARTER_MS


def _by_quarter(results: Sequence[Measurement]) -> dict[tuple[int, int], list[Measurement]]:
    quarters: dict[tuple[int, int], list[Measurement]] = defaultdict(list)
    for result in results:
        quarters[_key(result)].append(result)
    return quarters


def _subgroups(
    results: Sequence[Measurement], job_starts: Sequence[int], size: int
) -> dict[tuple[int, int], list[list[float]]]:
    """The values of each subgroup, under the time bucket of its last part."""
    if size <= 1:
        return {}
    groups = defaultdict(list)
    for places in subgroups_of([result.number for result in results], job_starts, size):
        group = [results[place] for place in places]
        groups[_key(group[-1])].append([result.value or 0.0 for result in group])
    return groups
