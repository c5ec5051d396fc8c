"""A lot's inspection certificate."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from station import __version__
from station.exchange import (
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Signatures,
    Text,
    Verdict,
    limits_text,
    render_pdf,
    spelled,
)
from station.language import DECISIONS, LOT_STATES, STUDIES, Language
from station.methods import Setup
from station.model import Decided, Decision, Job, LotState, Outcome, Record, term
from station.quality import Setups, read_process, release_blockers
from station.reports._process import distribution
from station.store import Filter, Lot, Store, Tally


@dataclass
class _Contents:
    """The parts that count, by the job that they were measured in."""

    by_job: dict[Job, list[Record]] = field(default_factory=lambda: defaultdict(list))

    @property
    def parts(self) -> list[Record]:
        return sorted(
            (r for records in self.by_job.values() for r in records), key=lambda r: r.number
        )


def certificate(store: Store, lot: Lot, language: Language, issuer: str | None = None) -> Report:
    """A draft unless the lot is released and nothing has put it in doubt since."""
    _, tally, setups = language.text, store.lots.tally(lot), Setups(store)
    contents = _Contents()
    for record in store.records.stream(Filter(lot=lot.name, station=lot.station, counts=True)):
        contents.by_job[record.cycle.job.model_copy(update={"melt": None})].append(record)
    final = lot.state is LotState.RELEASED and not any(release_blockers(tally))
    blocks = [*_summary(lot, tally, contents.parts, language, final=final)]
    charted = set()
    for job, records in reversed(contents.by_job.items()):
        setup = setups.of(records[0].cycle)
        blocks += _inspection(setup, job, records, language)
        blocks += _rig(store, lot, setup, records, language)
        if job.recipe.id not in charted:
            charted.add(job.recipe.id)
            wanted = Filter(lot=lot.name, station=lot.station)
            blocks += _statistics(store, setup, wanted, tally.parts, language)
        if setup.plan.traceable:
            blocks += _serial_numbers(records, language)
    blocks += _concessions(store, contents.parts, language)
    blocks += _signature(store, lot, language, final=final)
    subtitle = " · ".join(filter(None, (issuer, f"{_('Lot')} {lot.name}")))
    footer = f"{_('Lot')} {lot.name} · {lot.station} · Gauge Station {__version__}"
    return Report(_("Inspection certificate"), subtitle, blocks, footer, not final, language)


def certificate_pdf(store: Store, lot: Lot, language: Language, issuer: str | None) -> bytes:
    return render_pdf(certificate(store, lot, language, issuer))


def _summary(
    lot: Lot, tally: Tally, parts: list[Record], language: Language, *, final: bool
) -> Iterator[Block]:
    _ = language.text
    accepted = _(
        "Parts accepted: {accepted} of {parts}.", accepted=tally.accepted, parts=tally.parts
    )
    if tally.rejected:
        accepted += " " + _("Rejected parts are not released, but are included in the figures.")
    yield Verdict(final, _("Released") if final else _("Not released"), accepted)
    days = [language.day(record.cycle.started_at) for record in (parts[:1] + parts[-1:])]
    yield Facts(
        (
            (_("Station"), lot.station),
            (_("Measured"), " – ".join(dict.fromkeys(days)) or "–"),
            (_("Operator"), ", ".join(tally.operators) or "–"),
            (_("State"), _(LOT_STATES[lot.state])),
        )
    )
    counts = {
        _("Parts"): tally.parts,
        _("Accepted"): tally.accepted,
        _("Of these by concession"): tally.conceded,
        _("Rejected"): tally.rejected,
        _("In doubt"): tally.in_doubt,
        _("Repeat measurements"): tally.repeats,
        _("Voided"): tally.voided,
    }
    yield Grid(list(counts), [list(map(str, counts.values()))], tuple(range(len(counts))))


def _inspection(
    setup: Setup, job: Job, records: list[Record], language: Language
) -> Iterator[Block]:
    _, recipe, tooling = language.text, setup.recipe, setup.tooling
    yield Heading(_(setup.method.title))
    facts = {
        _("Part"): recipe.name or recipe.id,
        _("Drawing"): recipe.drawing_number or "–",
        _("Standard"): setup.method.standard,
        _("Recipe"): f"{recipe.id} v{job.recipe.version}",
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
    yield _results(setup, records, language)


def _results(setup: Setup, records: list[Record], language: Language) -> Grid:
    _, rows = language.text, []
    for index, limit in enumerate(setup.plan.limits):
        found = [record.verdict.characteristics[index] for record in records]
        ends = min(found, key=lambda c: c.value), max(found, key=lambda c: c.value)
        extremes = ["", ""] if limit.attribute else [spelled(end, language) for end in ends]
        outside = str(sum(not each.conforms for each in found)) if limit.decisive else "–"
        label = ", ".join(filter(None, (_(limit.label), _(limit.unit))))
        rows.append([label, limits_text(limit, language), *extremes, outside])
    header = (_("Characteristic"), _("Limits"), _("Least"), _("Greatest"), _("Not conforming"))
    return Grid(header, rows, (1, 2, 3, 4))


def _rig(
    store: Store, lot: Lot, setup: Setup, records: list[Record], language: Language
) -> Iterator[Block]:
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
        ]
        for s in store.studies.all(lot.station)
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
        )
        yield Grid(header, rows, (2, 3))
    if uncited := sum(record.cycle.uncertainty is None for record in records):
        yield Text(
            _(
                "Parts measured with no uncertainty study of the rig in force: {count}.",
                count=uncited,
            )
        )


def _statistics(
    store: Store, setup: Setup, wanted: Filter, parts: int, language: Language
) -> Iterator[Block]:
    process = read_process(store, setup, setup.plan.limits[0], wanted, parts)
    if blocks := list(distribution(process, language)):
        yield Heading(language.text(term("Distribution and capability")))
        yield from blocks


def _serial_numbers(records: list[Record], language: Language) -> Iterator[Block]:
    _ = language.text
    measured = [
        (i, c) for i, c in enumerate(records[0].verdict.characteristics) if not c.attribute
    ][:5]
    rows = [
        [
            r.cycle.serial or "",
            r.cycle.job.melt or "",
            *(spelled(r.verdict.characteristics[i], language) for i, _c in measured),
            _standing(r, language),
        ]
        for r in records
    ]
    header = (_("Serial number"), _("Melt"), *(_(c.label) for _i, c in measured), _("Outcome"))
    yield Heading(_("Each part"))
    yield Grid(header, rows, tuple(range(2, 2 + len(measured))))


def _standing(record: Record, language: Language) -> str:
    _ = language.text
    if record.doubt:
        return _("In doubt")
    if record.decision:
        return _(DECISIONS[record.decision])
    return _("Accepted") if record.verdict.outcome is Outcome.PASS else _("Rejected")


def _concessions(store: Store, parts: list[Record], language: Language) -> Iterator[Block]:
    _ = language.text
    decisions: dict[tuple[str, str, str], list[Record]] = defaultdict(list)
    for record in (part for part in parts if part.decision is Decision.CONCESSION):
        entry = [each for each in store.records.history(record.id) if each.kind == Decided.kind][-1]
        assert isinstance(entry.event, Decided)
        decisions[entry.event.reason, entry.actor, language.day(entry.time)].append(record)
    yield Heading(_("Concessions"))
    rows = [[_conceded(records, language), *decision] for decision, records in decisions.items()]
    yield (
        Grid((_("Parts"), _("Reason"), _("Decided by"), _("Date")), rows)
        if rows
        else Text(_("None."))
    )


def _conceded(records: list[Record], language: Language) -> str:
    """Each part that is outside its limits is named with its values; the others are counted."""
    _ = language.text
    failed = [record for record in records if record.verdict.outcome is Outcome.FAIL]
    lines = [
        " ".join(filter(None, (record.cycle.serial, *map(language.say, record.verdict.reasons))))
        for record in failed
    ]
    if doubted := len(records) - len(failed):
        lines.append(_("Within limits, but were in doubt: {count}.", count=doubted))
    return "\n".join(lines)


def _signature(store: Store, lot: Lot, language: Language, *, final: bool) -> Iterator[Block]:
    _ = language.text
    yield Heading(_("Release"))
    if not final:
        yield Text(_("This lot is not released. This draft certifies nothing."))
        heads = [str(head) for head in store.journal.heads() if head.station == lot.station]
    else:
        entry, release = store.lots.changes(lot)[-1]
        yield Text(
            _(
                "Released by {name} on {time}, signed with their password.",
                name=entry.actor,
                time=language.time(entry.time),
            )
        )
        if release.reason:
            yield Text(release.reason)
        own = f"{entry.station}:{entry.seq}:{entry.hash.hex()}"
        heads = [own] if entry.station == lot.station else [release.head, own]
    for head in heads:
        yield Text(_("Head of the journal: {head}", head=head))
    yield Signatures((_("Signature"), _("Stamp")))
