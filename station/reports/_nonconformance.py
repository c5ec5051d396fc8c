"""A nonconformance report, as one document."""

from collections.abc import Sequence

from station.language import LOT_STATES, OCCASIONS, Language
from station.model import Nonconformance, QualitySettings, now
from station.reports._certificate._papers import letterhead_of
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Text,
    joined,
)
from station.store import Lot


def nonconformance_report(
    found: Nonconformance, lots: Sequence[Lot], maker: QualitySettings, language: Language
) -> Report:
    _ = language.text
    facts = [
        (_("Occasion"), _(OCCASIONS[found.occasion])),
        (_("Opened"), f"{language.day(found.opened_at)}, {found.opened_by}"),
        (_("Customer"), found.customer),
        (_("Their reference"), found.reference),
        (_("Defect"), joined(found.code, _(found.defect) if found.defect else None)),
    ]
    its_lots = [[x.name, ", ".join(x.summary.recipes), _(LOT_STATES[x.state])] for x in lots]
    quantities = [
        str(each) for each in (found.sorted, found.reworked, found.scrapped, found.conceded)
    ]
    blocks: list[Block] = [
        Facts.with_dashes(facts),
        Heading(_("What was wrong")),
        Text(found.description),
        *([Grid((_("Lot"), _("Part"), _("State")), its_lots)] if lots else []),
        Heading(_("Quantities")),
        Grid((_("Sorted"), _("Reworked"), _("Scrapped"), _("By concession")), [quantities]),
        Heading(_("Cause")),
        Text(found.cause or "–"),
        Heading(_("Action")),
        Text(found.action or "–"),
    ]
    if found.attachments:
        files = [[each.name, each.digest[:16]] for each in found.attachments]
        blocks += [Heading(_("Attachments")), Grid((_("File"), "SHA-256"), files)]
    if found.closed_by and found.closed_at:
        name = joined(found.closed_by.name, found.closed_by.title or _("QA"), by=", ")
        signed = {"name": name, "time": language.time(found.closed_at)}
        blocks.append(Text(_("Closed by {name} on {time}, signed with their password.", **signed)))
    return Report(
        _("Nonconformance report"),
        found.number,
        blocks,
        joined(found.number, SOFTWARE),
        draft=found.closed_at is None,
        language=language,
        letterhead=letterhead_of(maker),
        dated=found.closed_at or now(),
    )
