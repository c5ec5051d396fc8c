"""Tooling or a device that QA recalled."""

import math
from collections.abc import Iterator
from datetime import date, timedelta

from station.lots._history import AuditEvent, History
from station.lots._rule import Found, LotFacts, Rule
from station.lots._unreliable import touched
from station.model import DocumentKind, Suspected, ToolRecalled, say, term


def recalled(lot: LotFacts) -> Iterator[Found]:
    """Finds what the tool judged from its last good day until the recall.

    A recall also names its records, and so includes those that a wrong clock dated earlier.
    A plant's recall also covers later parts, from a bench that had not heard of it.
    """
    # A bench may pull one recall twice, the second time for more versions.
    for entry in {each.key: each for each in lot.history.of(ToolRecalled)}.values():
        recall, tool = entry.event, entry.event.tooling
        flagged = _named_by(entry, lot.history)
        # Until the bench has named its records, a date before the tool existed shows a wrong clock.
        first = lot.history.versions(DocumentKind.TOOLING, tool.id)[:1] if recall.origin else []
        earliest = first[0].time.date() - timedelta(days=1) if first else date.min
        parts = []
        for job, its_parts in lot.by_job:
            if any(used.id == tool.id and used.version <= tool.version for used in job.tools):
                parts += touched(its_parts, before=math.inf if recall.origin else entry.number)
        parts = [
            p for p in parts if p.last.id in flagged or not earliest <= p.last.day < recall.since
        ]
        if parts:
            message = say(
                "finding.recalled",
                "{tooling} was found out of calibration, last good on {day}: {reason}",
                tooling=tool.id,
                day=recall.since,
                reason=recall.reason,
            )
            yield Found(message, parts, entry.key, entry.number)


def _named_by(recall: AuditEvent[ToolRecalled], history: History) -> set[str]:
    """The records that were flagged as suspect for this recall."""
    tool = recall.event.tooling.id
    again = (d.number for d in history.of(ToolRecalled) if d.event.tooling.id == tool)
    until = next((number for number in again if number > recall.number), math.inf)
    notices = (d.event for d in history.of(Suspected) if recall.number < d.number < until)
    return {record for notice in notices if notice.tooling == tool for record in notice.records}


RULE = Rule("tool_recalled", term("Tooling recalled"), recalled, suspects=True)
