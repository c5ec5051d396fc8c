"""Tooling that QA recalled."""

from collections.abc import Iterator

from station.lots._rule import Found, Lot, Rule
from station.model import ToolRecalled, say, term


def recalled(lot: Lot) -> Iterator[Found]:
    """A recall covers what the tool judged from its last good day until the recall."""
    for deed in lot.history.of(ToolRecalled):
        recall, tool = deed.event, deed.event.tooling
        parts = [
            part
            for job, its_parts in lot.by_job
            if job.tooling and job.tooling.id == tool.id and job.tooling.version <= tool.version
            for part in its_parts
            if part.last.number < deed.number and part.last.day >= recall.since
        ]
        if parts:
            message = say(
                "finding",
                "{tooling} was found out of calibration, last good on {day}: {reason}",
                tooling=tool.id,
                day=recall.since,
                reason=recall.reason,
            )
            yield Found(message, parts, deed.key, deed.number)


RULE = Rule("tool_recalled", term("Tooling recalled"), recalled, suspects=True)
