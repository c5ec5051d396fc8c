"""A process's control charts, with what happened along them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from station import statistics
from station.exchange import as_number
from station.language import Language
from station.model import NELSON_RULES, Record
from station.quality import Process, subgroup_size
from station.reports._charts._backdrop import Backdrop, Beside, Happened
from station.reports._charts._spc import control_chart
from station.reports._layouts._phrases import titled
from station.reports._layouts._report import Block, Chart, Text
from station.reports._layouts._statistics_words import explain_problem
from station.statistics import Baseline
from station.store import Filter, Store


def link_to(record: Record) -> str:
    return f"/records/{record.id}"


def control_blocks(
    store: Store, process: Process, wanted: Filter, language: Language
) -> Iterator[Block]:
    _, limit = language.text, process.limit
    if not process.subgroups:
        yield Text(_("No records match."))
        return
    stored = store.control.baselines(wanted.recipe or "", wanted.station).get(limit.name)
    if stored:
        entry, frozen = stored
        gain = process.size.gain if process.size else 1
        baseline = Baseline(process.told(frozen.centre), gain * frozen.sigma)
        yield Text(
            _(
                "The limits were frozen by {name} on {day}, on {count} {count:part|parts}.",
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
    alarms = store.control.alarms_of(wanted.recipe or "", wanted.station or store.station)
    first = limit.name if process.is_the_first else ""
    alarmed = {alarm.raised.record for alarm in alarms if alarm.is_about(limit.name, first)}
    yield from _charts(process, baseline, alarmed, language)


def _charts(
    process: Process, baseline: Baseline, alarmed: set[str], language: Language
) -> Iterator[Block]:
    _, limit, spc = language.text, process.limit, process.spc
    ends = [group[-1] for group in process.subgroups]
    links = [link_to(record) for record in ends]
    points = process.location(baseline)
    behind = Backdrop([each.cycle.started_at for each in ends], [each.lot for each in ends])
    leading = replace(behind, marks=_marks(process, alarmed), leads=True)
    if not limit.attribute:
        lower, upper = as_number(process.told_as.lower), as_number(process.told_as.upper)
        beside = Beside(_(limit.label), process.size) if process.size and not limit.inches else None
        leading = replace(leading, lower=lower, upper=upper, beside=beside)
    broken = statistics.broken_rules(points, spc.rules)
    single = subgroup_size(spc, limit) == 1
    title = _("Share that fails") if limit.attribute else titled(process.told_as, language)
    title = title if single or limit.attribute else _("Mean: {what}", what=title)
    yield Chart(
        control_chart(points, title, language, links=links, broken=broken, backdrop=leading)
    )
    for rule in sorted({rule for rules in broken for rule in rules}):
        yield Text(
            _("Rule {rule}: {pattern}.", rule=rule, pattern=_(NELSON_RULES[rule])), small=True
        )
    if not limit.attribute:
        spread = _("Range") if spc.spread == "range" else _("Standard deviation")
        spreads = statistics.spread_chart(process.values, baseline, spc.spread)
        beyond = statistics.beyond_limits(spreads)
        title = _("Moving range") if single else spread
        yield Chart(
            control_chart(spreads, title, language, links=links, broken=beyond, backdrop=behind)
        )


def _marks(process: Process, alarmed: set[str]) -> dict[tuple[int, Happened], str]:
    """New tooling has a new zero too, and only the tooling is marked."""
    numbered = [(n, record) for n, group in enumerate(process.subgroups, 1) for record in group]
    marks = {(n, Happened.ALARM): link_to(record) for n, record in numbered if record.id in alarmed}
    for (_, earlier), (number, record) in pairwise(numbered):
        was, zero = earlier.cycle.zero, record.cycle.zero
        if earlier.cycle.job.tools != record.cycle.job.tools:
            marks[number, Happened.TOOL] = link_to(record)
        elif zero and was and zero.record != was.record:
            marks[number, Happened.ZERO] = f"/records/{zero.record}"
    return marks
