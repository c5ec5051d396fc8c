"""A test's results, as the certificate and the lot report both give them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from station import statistics
from station.exchange import as_number, limits_text, spelled
from station.language import COLOURS, DISPOSITIONS, Language
from station.lots import graded, subgroups_of
from station.model import Limit
from station.quality import subgroup_size
from station.reports._certificate._gathered import Tested
from station.reports._layouts._capability import ESTIMATORS
from station.reports._layouts._phrases import titled
from station.reports._layouts._report import Block, Grid, Heading, Histogram, Text
from station.reports._layouts._statistics_words import fixed, places_for

_VALUES_ACROSS, _BARS = 3, 16


def results(test: Tested, language: Language) -> Iterator[Block]:
    if test.setup.departures:
        yield Text(" ".join(map(language.say, test.setup.departures)))
    yield from _characteristics(test, language)
    yield from _grades(test, language)


def _characteristics(test: Tested, language: Language) -> Iterator[Block]:
    """The drawing's own size comes first."""
    _, plan, rows = language.text, test.setup.plan, []
    size = plan.size.limit if plan.size else None
    for limit in sorted(plan.limits, key=lambda each: each != size):
        values = test.values[limit.name]
        ends = [language.number(limit.drawn(each)) for each in (min(values), max(values))]
        ends = ["", ""] if limit.attribute else ends
        outside = sum(not limit.admits(each) for each in values)
        name = titled(limit.as_drawn, language)
        if limit == (size or plan.limits[0]) and test.setup.recipe.balloon:
            name = f"({test.setup.recipe.balloon}) {name}"
        rows.append(
            [name, limits_text(limit.as_drawn, language), str(len(values)), *ends, str(outside)]
        )
    titles = (_("Limits"), _("Parts"), _("Least"), _("Greatest"), _("Outside the limits"))
    yield Grid((_("Characteristic"), *titles), rows, (1, 2, 3, 4, 5))
    if size and rows[0][-1] != rows[1][-1]:
        yield Text(worked_out(size, plan.limits[0], language))


def worked_out(size: Limit, read: Limit, language: Language) -> str:
    """Explains why a size may be outside its limits while the value that was read is not."""
    _ = language.text
    return _(
        "{size} is worked out from {read}. The standard judges by {read}, and rounds its limits.",
        size=_(size.label),
        read=_(read.label),
    )


def _grades(test: Tested, language: Language) -> Iterator[Block]:
    _ = language.text
    rows = [[each.name, _(COLOURS[each.colour]), str(each.parts)] for each in graded(test.grades)]
    if rows:
        yield Grid((_("Grade"), _("Colour"), _("Accepted")), rows, (2,))


def distribution(test: Tested, job_starts: Sequence[int], language: Language) -> Iterator[Block]:
    """The first characteristic's histogram, and its indices if the process was stable."""
    _, limit, spc = language.text, test.setup.plan.limits[0], test.setup.recipe.charting
    values = list(map(float, test.values[limit.name]))
    if limit.attribute or len(values) < statistics.ENOUGH_VALUES or min(values) == max(values):
        return
    lower, upper, drawn = as_number(limit.lower), as_number(limit.upper), test.setup.plan.size
    if drawn and lower is not None and upper is not None:
        values, lower, upper = list(map(drawn.of, values)), drawn.of(lower), drawn.of(upper)
        limit = drawn.limit
    size = subgroup_size(spc, limit)
    groups = [[values[x] for x in its] for its in subgroups_of(test.numbers, job_starts, size)]
    found = statistics.capability(groups, lower, upper, spc.spread)
    places = places_for(found.sigma_overall or 0, 2)
    indices = {"Cp": found.cp, "Cpk": found.cpk, "Pp": found.pp, "Ppk": found.ppk}
    is_stable = statistics.is_stable(groups, spc.spread)
    facts = [
        (_("Characteristic"), titled(limit, language)),
        (_("Mean"), fixed(found.mean, places, language)),
        (_(ESTIMATORS[found.estimator]), fixed(found.sigma_within, places, language)),
        *(
            (name, fixed(index.value, 2, language))
            for name, index in indices.items()
            if index and is_stable
        ),
    ]
    doubtful = {statistics.Caveat.NOT_NORMAL, statistics.Caveat.TOO_COARSE} & set(found.warnings)
    note = _("The indices assume a normal spread, which these values do not show.")
    yield _histogram(values, limit, facts, language)
    if not is_stable:
        yield Text(
            _("The process was not stable within this lot, so no index is given."), small=True
        )
    elif doubtful:
        yield Text(note, small=True)


def _histogram(
    values: list[float], limit: Limit, facts: list[tuple[str, str]], language: Language
) -> Histogram:
    marks = [each for each in (limit.lower, limit.upper) if each is not None]
    least, most = min(*values, *map(float, marks)), max(*values, *map(float, marks))
    # Bars a whole number of steps wide, or some would hold one more possible reading than others.
    step = min(b - a for a, b in pairwise(sorted(set(values))))
    width = step * math.ceil((most - least) / step / _BARS)
    start = least - step / 2 - width
    count = math.ceil((most - least + step) / width) + 2
    bars = Counter(int((value - start) / width) for value in values)
    lines = [((float(each) - start) / width / count, language.number(each)) for each in marks]
    return Histogram([bars[index] for index in range(count)], lines, facts)


def each_part(test: Tested, language: Language) -> Iterator[Block]:
    """As many tables as it takes to give every measured value."""
    _, limits = language.text, test.setup.plan.limits
    if not test.each:
        return
    measured = [index for index, limit in enumerate(limits) if not limit.attribute]
    yield Heading(_("Each part"))
    for start in range(0, len(measured) or 1, _VALUES_ACROSS):
        shown = measured[start : start + _VALUES_ACROSS]
        rows = [
            [
                record.cycle.serial or "",
                record.cycle.job.melt or "",
                *(
                    spelled(record.verdict.characteristics[index].as_drawn, language)
                    for index in shown
                ),
                _(DISPOSITIONS[disposition]),
            ]
            for record, disposition in test.each
        ]
        titles = (titled(limits[index].as_drawn, language) for index in shown)
        header = (_("Serial number"), _("Melt"), *titles, _("Outcome"))
        yield Grid(header, rows, tuple(range(2, 2 + len(shown))))
