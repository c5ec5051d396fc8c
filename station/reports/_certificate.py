"""A lot's inspection certificate: what is released, on whose word, and with what exceptions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from station import __version__
from station.language import LOT_STATES, Language
from station.model import Decided, Decision, Job, LotState, Outcome, Record
from station.quality import release_blockers
from station.reports._inspection import inspection
from station.reports._layouts._pdf import render_pdf
from station.reports._layouts._report import (
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Signatures,
    Text,
    Verdict,
)
from station.store import Filter, Lot, Store, Tally


def certificate(store: Store, lot: Lot, language: Language, issuer: str | None = None) -> Report:
    """A draft unless the lot is released and nothing has put it in doubt since."""
    _, tally = language.text, store.lots.tally(lot)
    parts = list(store.records.stream(Filter(lot=lot.name, station=lot.station, counts=True)))
    final = lot.state is LotState.RELEASED and not any(release_blockers(tally))
    blocks = [
        _verdict(tally, parts, language, final=final),
        *_summary(lot, tally, parts, language),
        *_named_parts(parts, language),
        *(block for records in _by_job(parts) for block in inspection(store, records, language)),
        *_concessions(store, parts, language),
        *_signature(store, lot, language, final=final),
    ]
    subtitle = " · ".join(filter(None, (issuer, f"{_('Lot')} {lot.name}")))
    footer = f"{_('Lot')} {lot.name} · {lot.station} · Gauge Station {__version__}"
    return Report(_("Inspection certificate"), subtitle, blocks, footer, not final, language)


def certificate_pdf(store: Store, lot: Lot, language: Language, issuer: str | None) -> bytes:
    return render_pdf(certificate(store, lot, language, issuer))


def _by_job(parts: list[Record]) -> Iterable[list[Record]]:
    jobs: dict[Job, list[Record]] = defaultdict(list)
    for part in parts:
        jobs[part.cycle.job.model_copy(update={"melt": None})].append(part)
    return jobs.values()


def _accepted(part: Record) -> bool:
    passed = part.verdict.outcome is Outcome.PASS and not part.decision and not part.doubt
    return passed or part.decision is Decision.CONCESSION


def _verdict(tally: Tally, parts: list[Record], language: Language, *, final: bool) -> Verdict:
    """Recipes are not added up, since they may have measured the same parts."""
    _ = language.text
    recipes: dict[str, list[bool]] = defaultdict(list)
    for part in parts:
        recipes[part.cycle.job.recipe.id].append(_accepted(part))
    several = len(recipes) > 1
    lines = [
        (f"{recipe} · " if several else "")
        + _("Parts accepted: {accepted} of {parts}.", accepted=sum(each), parts=len(each))
        for recipe, each in recipes.items()
    ]
    if several:
        lines.append(_("The counts below take a part once for each recipe that measured it."))
    if tally.rejected:
        lines.append(_("Rejected parts are not released, but are included in the figures."))
    return Verdict(final, _("Released") if final else _("Not released"), "\n".join(lines))


def _summary(lot: Lot, tally: Tally, parts: list[Record], language: Language) -> Iterator[Block]:
    _ = language.text
    in_doubt = lot.state is LotState.RELEASED and any(release_blockers(tally))
    days = [language.day(record.cycle.started_at) for record in (parts[:1] + parts[-1:])]
    yield Facts(
        (
            (_("Station"), lot.station),
            (_("Measured"), " – ".join(dict.fromkeys(days)) or "–"),
            (_("Operator"), ", ".join(tally.operators) or "–"),
            (_("State"), _("In doubt") if in_doubt else _(LOT_STATES[lot.state])),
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


def _named_parts(parts: list[Record], language: Language) -> Iterator[Block]:
    _ = language.text
    if rejected := _serials(part for part in parts if not _accepted(part) and not part.doubt):
        yield Text(_("Rejected: {serials}.", serials=rejected))
    if repeated := _serials(part for part in parts if part.attempt > 1):
        yield Text(_("Measured more than once, and counted once: {serials}.", serials=repeated))


def _serials(parts: Iterable[Record]) -> str:
    return ", ".join(dict.fromkeys(part.cycle.serial for part in parts if part.cycle.serial))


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
    """Each part that is outside its limits is named with its values."""
    _ = language.text
    failed = [record for record in records if record.verdict.outcome is Outcome.FAIL]
    lines = [
        " · ".join(filter(None, (record.cycle.serial, *map(language.say, record.verdict.reasons))))
        for record in failed
    ]
    if doubted := [record for record in records if record.verdict.outcome is Outcome.PASS]:
        count = _("Within limits, but were in doubt: {count}.", count=len(doubted))
        lines += [count, _serials(doubted)]
    return "\n".join(filter(None, lines))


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
