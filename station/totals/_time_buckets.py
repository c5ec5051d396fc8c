"""A lot's first results, summed by the quarter of an hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from station import statistics
from station.lots import LotFacts, Measurement, first_result, subgroups_of
from station.model import QUARTER_MIN, DocumentKind

QUARTER_MS = QUARTER_MIN * 60_000
_DAY_MIN = 1440
_NOW = 2**62


class TimeBucket(NamedTuple):
    """One job's parts in one `quarter` since 1970, which began at that `minute` of the bench's day.

    `total`, `opening` and `closing` are the sum, the first and the last of their values. Sigma
    within is `sigmas` over `freedom`, and both add up. Where parts are charted one by one, they
    take in the moving range from the job's `previous` value.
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


def time_buckets_of(lot: LotFacts) -> Iterator[TimeBucket]:
    by_recipe: dict[str, list[Measurement]] = defaultdict(list)
    for result in _first_results(lot):
        by_recipe[lot.history.jobs[result.job].recipe.id].append(result)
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
            minute = (quarter * QUARTER_MIN + own[0].offset_min) % _DAY_MIN
            passed = sum(result.outcome == "pass" for result in own)
            total, opening, closing = sum(values), values[0], values[-1]
            yield TimeBucket(
                job, quarter, minute, len(own), passed, total, opening, closing, *spread, before
            )
            previous[job] = closing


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
