"""One part measured as many."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

from station.lots._history import Measurement
from station.lots._rule import Found, LotFacts, Rule, clock
from station.model import BaselineFrozen, Plan, reads_of, say, term

_SHORTEST_RUN = 12
# One part, loaded again and again, reads the same to this many steps of the indicator.
_STEPS = 2
_FALSE_ALARMS_A_LOT = 1e-3
# Where nothing else is known of the process, it is taken to have a Cp of 2.
_TOLERANCE_IN_SIGMAS = 12
_LEAST_FOR_SIGMA = 20
_D2 = 1.128  # The mean range of two normal values, in sigmas.


def too_alike(lot: LotFacts) -> Iterator[Found]:
    """Finds runs of readings that vary less than the process does. They may be of one part."""
    for recipe, parts in lot.by_recipe.items():
        jobs = lot.history.jobs_of(recipe)
        readings = [m for m in lot.history.measurements if m.value is not None and m.job in jobs]
        if len(readings) < _SHORTEST_RUN:
            continue
        plan = lot.history.setup(jobs[readings[-1].job].recipe).plan
        for run in _unlikely_runs(readings, plan, _frozen_sigma(lot, recipe, plan, readings[-1])):
            first, last = run[0].number, run[-1].number
            touched = [part for part in parts if first <= part.last.number <= last]
            were_in = (p for p in parts if any(first <= m.number <= last for m in p.attempts))
            # One part under its own number is no such run. Those measured again since still count.
            if touched and len(list(were_in)) > 1:
                message = say(
                    "finding.too_alike",
                    "{count} readings in a row, from {start}, are more alike than this process "
                    "makes its parts. Did one part stay in the bench?",
                    count=len(run),
                    start=clock(run[0].started),
                )
                arose = run[_SHORTEST_RUN - 1].number
                yield Found(message, touched, run[0].id, arose, record=run[0].id)


def _unlikely_runs(
    readings: Sequence[Measurement], plan: Plan, sigma: float | None
) -> Iterator[Sequence[Measurement]]:
    limit = plan.limits[0]
    if limit.attribute or not reads_of(plan.part.steps[0]):
        return
    step = float(plan.part.reads[0].step_mm)
    values = [each.value or 0.0 for each in readings]
    runs = list(_runs(values, _STEPS * step * 1.001))
    if not runs:
        return
    tolerance = 0 if limit.lower is None or limit.upper is None else limit.upper - limit.lower
    sigma = sigma or _sigma_outside(values, runs) or float(tolerance) / _TOLERANCE_IN_SIGMAS
    if not sigma:
        return
    for start, end in runs:
        width = max(values[start:end]) - min(values[start:end]) + step
        chance = math.erf(width / 2 / sigma / math.sqrt(2))  # That one part reads within the width.
        if len(values) * (end - start) * chance ** (end - start - 1) < _FALSE_ALARMS_A_LOT:
            yield readings[start:end]


def _runs(values: Sequence[float], band: float) -> Iterator[tuple[int, int]]:
    """The stretches that keep within the band, each as long as it can be made."""
    start, least, most = 0, values[0], values[0]
    for end, value in enumerate((*values, math.inf)):
        if most - band <= value <= least + band:
            least, most = min(least, value), max(most, value)
            continue
        if end - start >= _SHORTEST_RUN:
            yield start, end
        start, least, most = end, value, value
        # The new stretch may begin within the last one, so extend it backwards.
        while start and most - band <= values[start - 1] <= least + band:
            start -= 1
            least, most = min(least, values[start]), max(most, values[start])


def _sigma_outside(values: Sequence[float], runs: Sequence[tuple[int, int]]) -> float | None:
    within = {index for start, end in runs for index in range(start, end)}
    others = [value for index, value in enumerate(values) if index not in within]
    if len(others) < _LEAST_FOR_SIGMA:
        return None
    return fmean(abs(later - earlier) for earlier, later in pairwise(others)) / _D2


def _frozen_sigma(lot: LotFacts, recipe: str, plan: Plan, last: Measurement) -> float | None:
    for entry in reversed(lot.history.of(BaselineFrozen)):
        charted = (entry.event.recipe, entry.event.characteristic)
        if entry.number < last.number and charted == (recipe, plan.limits[0].name):
            return entry.event.sigma
    return None


RULE = Rule("too_alike", term("Readings too alike"), too_alike)
