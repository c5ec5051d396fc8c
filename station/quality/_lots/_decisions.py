"""What QA says about records. Each is a later entry; no record is changed."""

from collections.abc import Mapping, Sequence

from station.lots import LotEvaluation
from station.model import (
    ConflictError,
    Decided,
    Decision,
    Disposition,
    Kind,
    LotState,
    NotFoundError,
    Outcome,
    Record,
    printable,
    say,
)
from station.quality._lots._states import (
    can_be_opened,
    lot_changed,
    require_decided_here,
    require_unfinished,
    takes_parts,
)
from station.store import LOT_CHANGED, EvaluatedLot, Lot, Store


def decide(
    store: Store,
    ids: Sequence[str],
    decision: Decision,
    reason: str,
    actor: str,
    seen: int | None = None,
) -> None:
    """Decides on all the records, or none. `seen` is the last entry that the person knew of."""
    require_decided_here(store)
    wanted = tuple(dict.fromkeys(map(printable, ids)))
    reviewed = [store.evaluations.of(lot) for lot in store.lots.of_records(wanted)]
    records = {record.id: record for record in store.records.several(wanted)}
    for record_id in wanted:
        _require_decidable(records, record_id, decision)
    for each in reviewed:
        require_unfinished(each.lot)
        if seen is not None:
            _require_seen(each.evaluation, set(wanted), seen)
    if decision is Decision.CONCESSION:
        dispositions: dict[str, Disposition] = {}
        for each in reviewed:
            dispositions |= each.evaluation.dispositions
        for record in records.values():
            _require_concedable(record, dispositions.get(record.id))
    reopened = _to_reopen(store, reviewed) if decision is Decision.REMEASURE else []
    heads = {head.station: head for head in store.journal.heads()} if reopened else {}
    with store.lots.amending(*(each.lot for each in reviewed)) as (writer, locked):
        heads[locked.station] = locked
        writer.append(Decided(records=wanted, decision=decision, reason=reason), actor)
        for lot in reopened:
            writer.append(lot_changed(lot, LotState.OPEN, reason, heads[lot.station]), actor)
    for each in reviewed:
        store.evaluations.of(each.lot)


def _to_reopen(store: Store, reviewed: Sequence[EvaluatedLot]) -> list[Lot]:
    """So that a bench will take the parts that are to be measured again."""
    lots = [each.lot for each in reviewed]
    for lot in lots:
        if not takes_parts(store, lot):
            problem = say(
                "hold_unheard",
                "The bench of {lot} has not heard of the hold. Try again when it has.",
                lot=lot.name,
            )
            raise ConflictError(problem)
    return [lot for lot in lots if can_be_opened(store, lot)]


def _require_decidable(records: Mapping[str, Record], record_id: str, decision: Decision) -> None:
    record = records.get(record_id)
    if not record:
        raise NotFoundError(say("unknown_record", "There is no record {id}.", id=record_id))
    unjudged = decision is Decision.CONCESSION and not record.verdict.outcome.judged
    if record.cycle.kind is not Kind.PART or unjudged:
        raise ConflictError(
            say("no_verdict", "Record {id} has no verdict on a part to decide on.", id=record_id)
        )


def _require_concedable(record: Record, disposition: Disposition | None) -> None:
    if disposition is None and record.decision is not Decision.VOID:
        problem = say(
            "superseded",
            "Record {id} is not its part's final result. Decide on the last one.",
            id=record.id,
        )
        raise ConflictError(problem)
    doubted = disposition is Disposition.IN_DOUBT or record.decision or record.suspect
    if record.verdict.outcome is Outcome.PASS and not doubted:
        raise ConflictError(
            say("nothing_to_concede", "Record {id} passed and needs no concession.", id=record.id)
        )


def _require_seen(evaluation: LotEvaluation, ids: set[str], seen: int) -> None:
    """Refuses if there is a decision, a doubt or a retest that the person's page did not show."""
    parts = [part for part in evaluation.lot.parts if any(m.id in ids for m in part.attempts)]
    rulings = (evaluation.lot.rulings.get(each.id) for part in parts for each in part.attempts)
    later = next((ruling for ruling in rulings if ruling and ruling.number > seen), None)
    if later:
        raise ConflictError(
            say(
                "stale",
                "{name} has decided on this meanwhile: {reason}. Look at it again.",
                name=later.actor,
                reason=later.event.reason.rstrip("."),
            )
        )
    new = (each for each in evaluation.findings if each.rule.doubts and each.found.arose > seen)
    doubted = any(part.last.id in ids for each in new for part in each.waiting)
    if doubted or any(part.attempts[-1].number > seen for part in parts):
        raise ConflictError(LOT_CHANGED)
