"""Parts that a moved zero has put in doubt, until an operator says that they are set apart."""

from dataclasses import dataclass
from datetime import datetime

from station.model import Acknowledged, ConflictError, say
from station.quality._overview._attention import MOST_LOTS
from station.store import Store


@dataclass(frozen=True)
class MovedZero:
    """`check` is the last zero that showed it; `since`, when its first part was measured."""

    check: str
    parts: int
    since: datetime
    lots: tuple[str, ...]


def moved_zero(store: Store) -> MovedZero | None:
    """Reads the lots' own findings, so that the operator and QA are given the same count."""
    acknowledged = store.journal.latest(Acknowledged)
    read_up_to = store.records.get(acknowledged.check).number if acknowledged else 0
    found = [
        (lot.name, finding, store.records.get(finding.record))
        for lot in store.lots.page(MOST_LOTS, station=store.station, with_findings=True)
        for finding in lot.summary.findings
        if finding.cause == "zero_moved" and finding.record and finding.first
    ]
    new = [(name, finding, check) for name, finding, check in found if check.number > read_up_to]
    if not new:
        return None
    firsts = store.records.several([id_ for _, finding, _ in new for id_ in finding.first])
    # Two checks may doubt the same parts.
    by_first_part = {finding.first[0]: finding.parts for _, finding, _ in new}
    return MovedZero(
        check=max((check for *_, check in new), key=lambda check: check.number).id,
        parts=sum(by_first_part.values()),
        since=firsts[0].cycle.started_at,
        lots=tuple(dict.fromkeys(name for name, *_ in reversed(new))),
    )


def acknowledge(store: Store, check: str, actor: str) -> None:
    moved = moved_zero(store)
    if moved and moved.check != check:
        raise ConflictError(say("stale", "The zero has moved again. Read the notice once more."))
    if moved:
        store.journal.append(Acknowledged(check=check, parts=moved.parts), actor)
