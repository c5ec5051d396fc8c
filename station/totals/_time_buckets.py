"""A lot's first results, summed by the quarter of an hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from station import statistics
from station.lots import History, LotFacts, Measurement, first_result
from station.model import QUARTER_MIN, DocumentKind, Spc, Version

QUARTER_MS = QUARTER_MIN * 60_000
_DAY_MIN, _NOW = 1440, 2**62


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
    for each in _first_results(lot):
        by_recipe[lot.history.jobs[each.job].recipe.id].append(each)
    for results in by_recipe.values():
        spc = _spc(lot.history, lot.history.jobs[results[0].job].recipe)
        subgroups = _subgroups(results, spc.subgroup)
        previous: dict[int, float | None] = {}
        for key, own in sorted(_by_quarter(results).items()):
            values = [each.value or 0.0 for each in own]
            before = previous.get(key[0]) if spc.subgroup == 1 else None
            if spc.subgroup == 1:
                spread = statistics.moving_share(values if before is None else [before, *values])
            else:
                spread = statistics.subgroups_share(subgroups.get(key, ()), spc.spread)
            minute = (key[1] * QUARTER_MIN + own[0].offset_min) % _DAY_MIN
            counts = len(own), sum(each.outcome == "pass" for each in own)
            yield TimeBucket(
                *key, minute, *counts, sum(values), values[0], values[-1], *spread, before
            )
            previous[key[0]] = values[-1]


def _first_results(lot: LotFacts) -> list[Measurement]:
    later = {
        each.number
        for part in lot.unusual
        for each in part.attempts
        if each is not first_result(part, lot.rulings)
    }
    return [each for each in lot.history.measurements if each.judged and each.number not in later]


def _key(result: Measurement) -> tuple[int, int]:
    return result.job, result.started_ms // QUARTER_MS


def _by_quarter(results: Sequence[Measurement]) -> dict[tuple[int, int], list[Measurement]]:
    quarters: dict[tuple[int, int], list[Measurement]] = defaultdict(list)
    for key, run in groupby(results, _key):
        quarters[key] += run
    return quarters


def _subgroups(
    results: Sequence[Measurement], size: int
) -> dict[tuple[int, int], list[list[float]]]:
    """Each belongs to the spell of its last part."""
    groups = defaultdict(list)
    for start in range(0, len(results), size) if size > 1 else ():
        group = results[start : start + size]
        groups[_key(group[-1])].append([each.value or 0.0 for each in group])
    return groups


def _spc(history: History, used: Version) -> Spc:
    return history.setup(history.newest(DocumentKind.RECIPE, used, _NOW)).recipe.spc
