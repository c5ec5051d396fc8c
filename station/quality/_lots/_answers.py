"""QA's answer to a finding: once, for all of its parts."""

from collections.abc import Collection, Iterator, Sequence
from time import sleep

from station.lots import Finding, Part, Rule
from station.model import (
    AlarmAnswered,
    Answer,
    ConflictError,
    Decided,
    Decision,
    Disposition,
    Event,
    InputError,
    LotState,
    NotFoundError,
    User,
    printable,
    say,
)
from station.quality._lots._answered import answer_on_portion, answered
from station.quality._lots._occasions import note_held_portion
from station.quality._lots._states import (
    Signature,
    can_be_opened,
    change_lot,
    lot_changed,
    require_change,
    require_decided_here,
    require_unfinished,
    takes_parts,
    unsigned,
)
from station.store import LOT_CHANGED, RECORDS_PER_ENTRY, WRITE_PAUSE_S, Lot, Store

_DECISIONS = {
    Answer.REJECT: Decision.REJECT,
    Answer.REMEASURE: Decision.REMEASURE,
    Answer.VOID: Decision.VOID,
}
_BACK_TO_THE_BENCH = (Answer.REMEASURE, Answer.SORT)


def answers_to(store: Store, lot: Lot, finding: Finding) -> list[Answer]:
    """The answers that can be given to this finding, here and now."""
    return answers_by(store, lot, finding.rule) if finding.open else []


def answers_by(store: Store, lot: Lot, rule: Rule) -> list[Answer]:
    """The answers that can be given to an open finding of that rule."""
    if store.joined:
        return []
    if lot.state.is_end:
        can_accept = lot.state is LotState.RELEASED and Answer.ACCEPT in rule.answers
        return [Answer.ACCEPT] if can_accept else []
    again = takes_parts(store, lot)
    return [each for each in rule.answers if again or each is not Answer.REMEASURE]


def answer_finding(
    store: Store,
    lot: Lot,
    finding_id: str,
    answer: Answer,
    reason: str,
    user: User,
    *,
    signature: Signature = unsigned,
    excepted: Collection[str] = (),
    seen: int | None = None,
    scrapped: int | None = None,
) -> None:
    """The records that are `excepted` stay in the finding, for another answer.

    Any answer on a portion of a run is signed, since the quantity to release depends on it.
    """
    require_decided_here(store)
    if answer is Answer.ACCEPT:
        signature()
    reviewed = store.evaluations.of(lot)
    lot = reviewed.lot
    finding = _open_finding(reviewed.evaluation.findings, finding_id, seen)
    offered = answers_by(store, lot, finding.rule)
    if answer not in offered:
        require_unfinished(lot)
        choices = ", ".join(offered)
        raise ConflictError(say("not_a_choice", "Choose one of {choices}.", choices=choices))
    if finding.found.portion:
        if answer is not Answer.ACCEPT:
            signature()
        if not finding.open:
            require_unfinished(lot)
        given = answer_on_portion(lot, reviewed.evaluation, finding, answer, reason, scrapped)
        with store.lots.amending(lot) as (writer, _):
            writer.append(given, user.name)
            note_held_portion(store, writer, lot, finding, given, user.name)
    else:
        _answer_for_parts(store, lot, finding, answer, reason, user, _covered(finding, excepted))
    store.evaluations.of(lot)


def _answer_for_parts(
    store: Store,
    lot: Lot,
    finding: Finding,
    answer: Answer,
    reason: str,
    user: User,
    parts: list[Part],
) -> None:
    reopens = answer in _BACK_TO_THE_BENCH and can_be_opened(store, lot)
    batches = _batches(parts) if answer in _DECISIONS else [parts]
    for batch in batches:
        events = list(_entries(store, lot, finding, answer, reason, batch))
        with store.lots.amending(lot) as (writer, head):
            for event in events:
                writer.append(event, user.name)
            if reopens and batch is batches[-1]:
                writer.append(lot_changed(lot, LotState.OPEN, reason, head), user.name)
        if batch is not batches[-1]:
            sleep(WRITE_PAUSE_S)
            lot = store.lots.get(lot.name, lot.station)


def have_all_measured_again(
    store: Store, lot: Lot, reason: str, user: User, seen: int | None = None
) -> None:
    """Sends back each part that might go, so that none is released on its old result."""
    require_decided_here(store)
    reviewed = store.evaluations.of(lot)
    lot, evaluation = reviewed.lot, reviewed.evaluation
    require_change(store, lot, LotState.OPEN, user, reason, unsigned, seen)
    kept = evaluation.lot.kept_back
    settled = (Disposition.REJECTED, Disposition.VOIDED, Disposition.AWAITED)
    parts = [
        x for x in evaluation.lot.parts if x.disposition not in settled and x.last.id not in kept
    ]
    for batch in _batches(parts):
        records = tuple(part.last.id for part in batch)
        with store.lots.amending(lot) as (writer, _):
            again = Decided(records=records, decision=Decision.REMEASURE, reason=reason)
            writer.append(again, user.name)
        sleep(WRITE_PAUSE_S)
        lot = store.lots.get(lot.name, lot.station)
    change_lot(store, lot, LotState.OPEN, user, reason=reason)
    store.evaluations.of(lot)


def _open_finding(findings: Sequence[Finding], finding_id: str, seen: int | None) -> Finding:
    finding = next((each for each in findings if each.id == finding_id), None)
    if finding is None:
        raise NotFoundError(
            say("unknown_finding", "The lot has no such finding now. Look at it again.")
        )
    if not (finding.open or finding.found.portion):
        raise ConflictError(say("answered", "This finding has been answered. Look at it again."))
    numbers = (
        finding.found.arose,
        *(entry.number for entry in finding.answers),
        *(part.last.number for part in finding.waiting),
        *(part.ruling.number for part in finding.waiting if part.ruling),
    )
    if seen is not None and max(numbers) > seen:
        raise ConflictError(LOT_CHANGED)
    return finding


def _covered(finding: Finding, excepted: Collection[str]) -> list[Part]:
    left_out = set(excepted)
    unknown = left_out - {part.last.id for part in finding.waiting}
    if unknown:
        first = printable(min(unknown))
        raise InputError(
            say("not_in_finding", "Record {id} is not among this finding's parts.", id=first)
        )
    parts = [part for part in finding.waiting if part.last.id not in left_out]
    if finding.waiting and not parts:
        raise InputError(say("all_excepted", "Every part is excepted, so this answers nothing."))
    return parts


def _batches(parts: list[Part]) -> list[list[Part]]:
    """Each is a transaction of its own, so that the bench can go on."""
    starts = range(0, len(parts), RECORDS_PER_ENTRY)
    return [parts[start : start + RECORDS_PER_ENTRY] for start in starts]


def _entries(
    store: Store, lot: Lot, finding: Finding, answer: Answer, reason: str, parts: Sequence[Part]
) -> Iterator[Event]:
    yield answered(lot, finding, answer, reason, (part.last.id for part in parts))
    if answer in _DECISIONS:
        records = tuple(record for part in parts for record in _records(part, _DECISIONS[answer]))
        yield Decided(records=records, decision=_DECISIONS[answer], reason=reason)
    if lot.station == store.station:
        for alarm in store.control.open_alarms():
            if alarm.raised.id == finding.found.source:
                yield AlarmAnswered(alarm=alarm.raised.id, cause=reason, action="–")


def _records(part: Part, decision: Decision) -> list[str]:
    """The records to decide on. Voiding a part with no verdict voids all its unjudged cycles."""
    whole = decision is Decision.VOID and not part.last.judged
    return [each.id for each in part.attempts if each is part.last or (whole and not each.judged)]
