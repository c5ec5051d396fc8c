"""A bench that measured on while its plant replaced or retired what it used."""

import math
from collections.abc import Iterator
from typing import Any

from station.lots._history import AuditEvent, History
from station.lots._rule import Found, LotFacts, Rule, clock, gathered
from station.lots._setups import substance
from station.model import DocumentKind, Job, Retired, Version, say, term


def replaced_at_plant(lot: LotFacts) -> Iterator[Found]:
    """Parts measured after the plant's word, by the two clocks, and before the bench had it."""
    history = lot.history
    for job, parts in lot.by_job:
        for kind, used in _documents(job):
            for entry in _overtaking(history, job, kind, used):
                heard = entry.heard or math.inf
                since = entry.time.timestamp() * 1000
                late = [p for p in parts if p.last.number < heard and p.last.started_ms >= since]
                message = say(
                    "finding.replaced_at_plant",
                    "The plant had replaced or retired {name} on {time}, and the bench had not "
                    "heard when it measured these.",
                    name=used.id,
                    time=clock(entry.time),
                )
                yield Found(message, late, entry.key, entry.number)


def _documents(job: Job) -> list[tuple[DocumentKind, Version]]:
    return [(DocumentKind.RECIPE, job.recipe), *((DocumentKind.TOOLING, x) for x in job.tools)]


def _overtaking(
    history: History, job: Job, kind: DocumentKind, used: Version
) -> list[AuditEvent[Any]]:
    ours, *later = history.versions(kind, used.id)[used.version - 1 :]
    if not ours.event.origin:
        return []
    if later and kind is DocumentKind.RECIPE:
        was, now = (history.setup(each, job.tooling) for each in (used, later[-1].event.ref))
        if substance(was) != substance(now):
            return []  # The recipe's change is a finding already.
    retirements = (
        d for d in history.of(Retired) if (d.event.document, d.event.id) == (kind, used.id)
    )
    every: list[AuditEvent[Any]] = [
        *later[:1],
        *(entry for entry in retirements if not entry.event.back),
    ]
    return list({entry.key: entry for entry in every if entry.event.origin}.values())


RULE = Rule(
    "replaced_at_plant",
    term("Replaced at the plant"),
    lambda lot: gathered(replaced_at_plant(lot)),
)
