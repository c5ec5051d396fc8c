"""A recipe's process at a glance: control charts, capability, reasons and drift."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from station import statistics
from station.exchange import as_number
from station.language import NELSON_RULES, Language
from station.methods import Setup
from station.model import Kind, Limit, Outcome, Record
from station.quality import Process, read_process, subgroup_size
from station.reports._charts._spc import control_chart, drift_chart, histogram_chart, pareto_chart
from station.reports._layouts._capability import capability_blocks
from station.reports._layouts._report import Block, Chart, Report, Text
from station.reports._layouts._statistics_words import explain_problem
from station.statistics import Baseline
from station.store import Filter, Store

_ZEROS = 60


def process_report(
    store: Store, setup: Setup, limit: Limit, wanted: Filter, last: int, language: Language
) -> list[Report]:
    """A section for each view that has something to show."""
    _, process = language.text, read_process(store, setup, limit, wanted, last)
    sections = {
        _("Control chart"): _control(store, process, wanted, language),
        _("Capability"): distribution(process, language),
        _("Reasons for fails and invalid cycles"): _reasons(store, wanted, last, language),
        _("Drift of the zero"): _drift(store, wanted, language),
    }
    return [Report(title, "", blocks) for title, each in sections.items() if (blocks := list(each))]


def titled(limit: Limit, language: Language) -> str:
    return ", ".join(filter(None, map(language.text, (limit.label, limit.unit))))


def distribution(process: Process, language: Language) -> Iterator[Block]:
    limit, groups = process.limit, process.values
    if groups and not limit.attribute:
        lower, upper = as_number(limit.lower), as_number(limit.upper)
        values = [value for group in groups for value in group]
        yield Chart(histogram_chart(values, lower, upper, titled(limit, language), language))
        yield from capability_blocks(
            statistics.capability(groups, lower, upper, process.spc.spread), language
        )


def _control(store: Store, process: Process, wanted: Filter, language: Language) -> Iterator[Block]:
    _, limit = language.text, process.limit
    if not process.subgroups:
        yield Text(_("No records match."))
        return
    stored = store.control.baseline(wanted.recipe or "", wanted.station)
    if stored and stored[1].characteristic == limit.name:
        entry, frozen = stored
        baseline = Baseline(frozen.centre, frozen.sigma)
        yield Text(
            _(
                "The limits were frozen by {name} on {day}, on {count} parts.",
                name=entry.actor,
                day=language.day(entry.time),
                count=frozen.parts,
            )
        )
    else:
        try:
            baseline = process.estimate()
        except statistics.StatisticsError as error:
            yield Text(language.say(explain_problem(error)))
            return
        yield Text(_("These limits come from the parts shown. Only frozen limits raise alarms."))
    yield from _charts(process, baseline, language)


def _charts(process: Process, baseline: Baseline, language: Language) -> Iterator[Block]:
    _, limit, spc = language.text, process.limit, process.spc
    links = [_link(group[-1]) for group in process.subgroups]
    points = process.location(baseline)
    broken = statistics.broken_rules(points, spc.rules)
    single = subgroup_size(spc, limit) == 1
    title = _("Share that fails") if limit.attribute else titled(limit, language)
    title = title if single or limit.attribute else _("Mean: {what}", what=title)
    yield Chart(control_chart(points, title, language, links=links, broken=broken))
    for rule in sorted({rule for rules in broken for rule in rules}):
        yield Text(_("Rule {rule}: {pattern}.", rule=rule, pattern=_(NELSON_RULES[rule])))
    if not limit.attribute:
        spread = _("Range") if spc.spread == "range" else _("Standard deviation")
        spreads = statistics.spread_chart(process.values, baseline, spc.spread)
        beyond = [statistics.broken_rules([point], [1])[0] if point else () for point in spreads]
        title = _("Moving range") if single else spread
        yield Chart(control_chart(spreads, title, language, links=links, broken=beyond))


def _reasons(store: Store, wanted: Filter, last: int, language: Language) -> Iterator[Block]:
    failed = store.records.page(replace(wanted, outcome=Outcome.FAIL, counts=True), last).items
    invalid = store.records.page(replace(wanted, outcome=Outcome.INVALID), last).items
    if counts := Counter(
        cause for record in failed + invalid for cause in _causes(record, language)
    ):
        yield Chart(pareto_chart(counts, language))


def _causes(record: Record, language: Language) -> list[str]:
    wrong = [c for c in record.verdict.characteristics if c.decisive and not c.conforms]
    causes = [
        language.text(c.label)
        + (" ✕" if c.attribute else " ↑" if c.upper is not None and c.value > c.upper else " ↓")
        for c in wrong
    ]
    # A reason's first clause names its kind, once its values are left out.
    templates = (language.text(reason.text) for reason in record.verdict.reasons)
    return causes or [
        re.sub(r"\{\w+\}", "…", re.split(r"\. |; | \(", text)[0]) for text in templates
    ]


def _drift(store: Store, wanted: Filter, language: Language) -> Iterator[Block]:
    zeros = store.records.page(replace(wanted, kind=Kind.ZERO), _ZEROS).items[::-1]
    checks = [(z, c) for z in zeros for c in z.verdict.characteristics if c.name == "drift"]
    if checks:
        drifts = [
            (zero.cycle.started_at, float(found.value), _link(zero)) for zero, found in checks
        ]
        yield Chart(drift_chart(drifts, float(checks[-1][1].upper or 0), language))


def _link(record: Record) -> str:
    return f"/records/{record.id}"
