"""A bench that measured on while its plant replaced or retired what it used."""

import math
from collections.abc import Iterator
from typing import Any

from station.lots._history import AuditEvent, History
from station.lots._rule import Found, LotFacts, Rule, clock, merged_by_source
from station.lots._setups import substance
from station.lots._unreliable import touched
from station.model import DocumentKind, Job, Retired, Version, say, term


@merged_by_source
def replaced_at_plant(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts measured after the plant's change, and before the bench pulled it."""
    for job, parts in lot.by_job:
        tools = [(DocumentKind.TOOLING, tool) for tool in job.tools]
        for kind, used in [(DocumentKind.RECIPE, job.recipe), *tools]:
            for entry in _plant_changes(lot.history, job, kind, used):
                unheard = touched(parts, before=entry.heard or math.inf)
                since = entry.time.timestamp() * 1000
                late = [part for part in unheard if part.last.started_ms >= since]
                message = say(
                    "finding.replaced_at_plant",
                    "The plant had replaced or retired {name} on {time}, and the bench had not "
                    "heard when it measured these.",
                    name=used.id,
                    time=clock(entry.time),
                )
                yield Found(message, late, entry.key, entry.number)


def _plant_changes(
    history: History, job: Job, kind: DocumentKind, used: Version
) -> list[AuditEvent[Any]]:
    ours, *later = history.versions(kind, used.id)[used.version - 1 :]
    if not ours.event.origin:
        return []
    if later and kind is DocumentKind.RECIPE:
        was, now = (history.setup(each, job.tooling) for each in (used, later[-1].event.ref))
        if substance(was) != substance(now):
            return []  # The recipe's change is a finding already.
    changes: list[AuditEvent[Any]] = [*later[:1]]
    for entry in history.of(Retired):
        if (entry.event.document, entry.event.id) == (kind, used.id) and not entry.event.back:
            changes.append(entry)
    return list({entry.key: entry for entry in changes if entry.event.origin}.values())


RULE = Rule("replaced_at_plant", term("Replaced at the plant"), replaced_at_plant)
