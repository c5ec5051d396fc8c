"""Entries that a salvage could not save."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.model import LotChanged, LotState, say, term


def entries_lost(lot: LotFacts) -> Iterator[Found]:
    if lot.history.gaps:
        yield from _gaps(lot)
        yield from _lost_versions(lot)


def _gaps(lot: LotFacts) -> Iterator[Found]:
    """Their content is unknown, so they concern every lot then under way."""
    history = lot.history
    changes = history.of(LotChanged)
    for gap in history.gaps:
        states = [each.event.state for each in changes if each.number < gap.number]
        had_begun = min(history.jobs, default=0) <= gap.number + 1
        if had_begun and states[-1:] != [LotState.RELEASED]:
            loss = gap.loss
            message = say(
                "finding.entries_lost",
                "Entries {first} to {last} of the journal of {station} are lost. They may have "
                "held a fail, a check or a decision on this lot.",
                first=loss.first,
                last=loss.last,
                station=loss.station,
            )
            parts = [part for part in lot.parts if part.last.number < gap.declared]
            yield Found(message, parts, f"{loss.station}-{loss.first}", gap.declared)


@merged_by_source
def _lost_versions(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts whose recipe or tool is lost, even if its number has been given anew."""
    for job, parts in lot.by_job:
        for kind, used in job.documents:
            entry = lot.history.versions(kind, used.id)[used.version - 1]
            stands_in = entry.event.version != used.version
            before_it = [part for part in parts if stands_in or part.last.number < entry.number]
            if before_it:
                message = say(
                    "finding.entries_lost.version",
                    "These parts were judged by version {version} of {name}, which is lost. "
                    "Pages and certificates now go by another entry of it.",
                    version=used.version,
                    name=used.id,
                )
                source = f"{used.id}:{used.version}"
                yield Found(message, before_it, source, lot.history.gaps[-1].declared)


RULE = Rule(
    "entries_lost",
    term("Entries are lost"),
    entries_lost,
    advice=term("Count the parts, and compare them with the records and the reject bin."),
)
