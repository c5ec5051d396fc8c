"""A certificate's section on one job: the test, the rig and the results."""

from collections.abc import Iterator

from station.exchange import limits_text, spelled
from station.language import DECISIONS, STUDIES, Language
from station.methods import Setup
from station.model import Outcome, Record, term
from station.quality import Process, Setups, subgroup_size
from station.reports._layouts._report import Block, Facts, Grid, Heading, Text
from station.reports._process import distribution, titled
from station.store import Store

_VALUES_ACROSS = 3


def inspection(store: Store, records: list[Record], language: Language) -> Iterator[Block]:
    """The records share their versions of recipe and tooling, and so their limits."""
    setup = Setups(store).of(records[0].cycle)
    yield from _test(setup, records, language)
    yield _results(setup, records, language)
    yield from _rig(store, setup, records, language)
    yield from _statistics(setup, records, language)
    if setup.plan.traceable:
        yield from _each_part(setup, records, language)


def _test(setup: Setup, records: list[Record], language: Language) -> Iterator[Block]:
    job = records[0].cycle.job
    _, recipe, tooling = language.text, setup.recipe, setup.tooling
    yield Heading(_(setup.method.title))
    facts = {
        _("Part"): recipe.name or recipe.id,
        _("Drawing"): recipe.drawing_number or "–",
        _("Standard"): setup.method.standard,
        _("Recipe"): f"{recipe.id} v{job.recipe.version}",
        _("Parts"): str(len(records)),
    }
    if melts := sorted({r.cycle.job.melt for r in records if r.cycle.job.melt}):
        facts[_("Melt")] = ", ".join(melts)
    if tooling and job.tooling:
        calibrated = [
            language.day(tooling.calibrated_on) if tooling.calibrated_on else "",
            tooling.certificate,
        ]
        facts[_("Tooling")] = f"{tooling.id} v{job.tooling.version}"
        facts[_("Calibration")] = ", ".join(filter(None, calibrated)) or "–"
        facts[_("Calibration valid until")] = language.day(tooling.calibration_due)
    if taken := [t for r in records if (c := r.cycle.temperatures) for t in (c.block_c, c.part_c)]:
        facts[_("Temperatures")] = (
            f"{language.number(min(taken))} … {language.number(max(taken))} °C"
        )
    yield Facts(tuple(facts.items()))
    for line in setup.plan.drawing_block[:1]:
        yield Text(language.say(line))
    yield Facts(
        [(_(f.label), f"{language.number(f.value)} {_(f.unit)}") for f in setup.plan.figures]
    )


def _results(setup: Setup, records: list[Record], language: Language) -> Grid:
    _, rows = language.text, []
    for index, limit in enumerate(setup.plan.limits):
        found = [record.verdict.characteristics[index] for record in records]
        ends = min(found, key=lambda c: c.value), max(found, key=lambda c: c.value)
        extremes = ["", ""] if limit.attribute else [spelled(end, language) for end in ends]
        outside = str(sum(not each.conforms for each in found)) if limit.decisive else "–"
        rows.append([titled(limit, language), limits_text(limit, language), *extremes, outside])
    header = (_("Characteristic"), _("Limits"), _("Least"), _("Greatest"), _("Not conforming"))
    return Grid(header, rows, (1, 2, 3, 4))


def _rig(store: Store, setup: Setup, records: list[Record], language: Language) -> Iterator[Block]:
    _, limits = language.text, setup.plan.rig_limits
    if limits is None:
        return
    cited = {record.cycle.uncertainty.study for record in records if record.cycle.uncertainty}
    rows = [
        [
            _(STUDIES[s.study.kind]),
            language.day(s.closed_at),
            language.number(s.result.value_mm),
            language.number(s.study.limit_mm),
            _("Passed") if s.result.passed else _("Not passed"),
        ]
        for s in store.studies.all(records[0].cycle.station)
        if s.result
        and s.closed_at
        and cited & {s.study.id, s.study.first_study}
        and s.closed_number < records[-1].number
    ]
    if rows:
        header = (
            _("Verification of the rig, ISO 12307-1"),
            _("Date"),
            _("Value, mm"),
            _("Limit, mm"),
            _("Outcome"),
        )
        yield Grid(header, rows, (2, 3))
    if uncited := sum(record.cycle.uncertainty is None for record in records):
        yield Text(
            _(
                "Parts measured with no uncertainty study of the rig in force: {count}.",
                count=uncited,
            )
        )


def _statistics(setup: Setup, records: list[Record], language: Language) -> Iterator[Block]:
    limit, spc = setup.plan.limits[0], setup.recipe.spc
    size = subgroup_size(spc, limit)
    subgroups = [records[start : start + size] for start in range(0, len(records), size)]
    if blocks := list(distribution(Process(limit, spc, subgroups), language)):
        yield Heading(language.text(term("Distribution and capability")))
        yield from blocks


def _each_part(setup: Setup, records: list[Record], language: Language) -> Iterator[Block]:
    """As many tables as it takes to give every measured value."""
    _, limits = language.text, setup.plan.limits
    measured = [index for index, limit in enumerate(limits) if not limit.attribute]
    yield Heading(_("Each part"))
    for start in range(0, len(measured) or 1, _VALUES_ACROSS):
        shown = measured[start : start + _VALUES_ACROSS]
        rows = [
            [
                r.cycle.serial or "",
                r.cycle.job.melt or "",
                *(spelled(r.verdict.characteristics[index], language) for index in shown),
                _outcome(r, language),
            ]
            for r in records
        ]
        titles = (titled(limits[index], language) for index in shown)
        header = (_("Serial number"), _("Melt"), *titles, _("Outcome"))
        yield Grid(header, rows, tuple(range(2, 2 + len(shown))))


def _outcome(record: Record, language: Language) -> str:
    _ = language.text
    if record.doubt:
        return _("In doubt")
    if record.decision:
        return _(DECISIONS[record.decision])
    return _("Accepted") if record.verdict.outcome is Outcome.PASS else _("Rejected")
