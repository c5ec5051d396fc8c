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
    Event,
    FindingAnswered,
    InputError,
    LotChanged,
    LotState,
    NotFoundError,
    User,
    printable,
    say,
)
from station.quality._lots._states import (
    AT_THE_PLANT,
    Signature,
    next_states,
    require_unfinished,
    unsigned,
)
from station.store import BREATH_S, LOT_CHANGED, RECORDS_PER_ENTRY, Lot, Store

_DECISIONS = {
    Answer.REJECT: Decision.REJECT,
    Answer.REMEASURE: Decision.REMEASURE,
    Answer.VOID: Decision.VOID,
}
_BACK_TO_THE_BENCH = (Answer.REMEASURE, Answer.SORT)


def answers_to(store: Store, lot: Lot, finding: Finding) -> list[Answer]:
    """Those that can be given here and now."""
    return answers_by(store, lot, finding.rule) if finding.open else []


def answers_by(store: Store, lot: Lot, rule: Rule) -> list[Answer]:
    """To an open finding of that rule."""
    if store.forwards:
        return []
    if lot.state.is_end:
        stands = lot.state is LotState.RELEASED and Answer.ACCEPT in rule.answers
        return [Answer.ACCEPT] if stands else []
    again = takes_parts(store, lot)
    return [each for each in rule.answers if again or each is not Answer.REMEASURE]


def takes_parts(store: Store, lot: Lot) -> bool:
    """Now, or once it is opened again."""
    return lot.state is LotState.OPEN or LotState.OPEN in next_states(store, lot)


def concedes(lot: Lot, finding: Finding) -> bool:
    """While a certificate stands, accepting says that it is right. A concession needs a new one."""
    return finding.rule.concedes and lot.state is not LotState.RELEASED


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
) -> None:
    """The records that are `excepted` stay in the finding, for another answer."""
    if store.forwards:
        raise ConflictError(AT_THE_PLANT)
    if answer is Answer.ACCEPT:
        signature()
    reviewed = store.evaluations.of(lot)
    lot, finding = reviewed.lot, _open_finding(reviewed.evaluation.findings, finding_id, seen)
    _require_offered(store, lot, finding, answer)
    parts = _covered(finding, excepted)
    reopens = answer in _BACK_TO_THE_BENCH and lot.state is LotState.CLOSED
    reopens = reopens and LotState.OPEN in next_states(store, lot)
    batches = _batches(parts) if answer in _DECISIONS else [parts]
    for batch in batches:
        events = list(_entries(store, lot, finding, answer, reason, batch))
        with store.lots.amending(lot) as (writer, head):
            for event in events:
                writer.append(event, user.name)
            if reopens and batch is batches[-1]:
                named = {"station": lot.station, "lot": lot.name, "head": str(head)}
                writer.append(LotChanged(**named, state=LotState.OPEN, reason=reason), user.name)
        if batch is not batches[-1]:
            sleep(BREATH_S)
            lot = store.lots.get(lot.name, lot.station)
    store.evaluations.of(lot)


def _open_finding(findings: Sequence[Finding], finding_id: str, seen: int | None) -> Finding:
    if not (finding := next((each for each in findings if each.id == finding_id), None)):
        raise NotFoundError(
            say("unknown_finding", "The lot has no such finding now. Look at it again.")
        )
    if not finding.open:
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


def _require_offered(store: Store, lot: Lot, finding: Finding, answer: Answer) -> None:
    if answer not in (offered := answers_to(store, lot, finding)):
        require_unfinished(lot)
        choices = ", ".join(offered)
        raise ConflictError(say("not_a_choice", "Choose one of {choices}.", choices=choices))


def _covered(finding: Finding, excepted: Collection[str]) -> list[Part]:
    left_out = set(excepted)
    if strangers := left_out - {part.last.id for part in finding.waiting}:
        raise InputError(
            say(
                "not_in_finding",
                "Record {id} is not among this finding's parts.",
                id=printable(min(strangers)),
            )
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
    yield FindingAnswered(
        station=lot.station,
        lot=lot.name,
        finding=finding.id,
        message=finding.blocker,
        answer=answer,
        reason=reason,
        records=tuple(part.last.id for part in parts),
        recipe=finding.found.recipe,
        concedes=answer is Answer.ACCEPT and concedes(lot, finding),
    )
    if decision := _DECISIONS.get(answer):
        records = tuple(record for part in parts for record in _records(part, decision))
        yield Decided(records=records, decision=decision, reason=reason)
    for alarm in store.control.open_alarms() if lot.station == store.station else ():
        if alarm.raised.id == finding.found.source:
            yield AlarmAnswered(alarm=alarm.raised.id, cause=reason, action="–")


def _records(part: Part, decision: Decision) -> list[str]:
    """Voiding one cycle that has no verdict would only bring up the one before it."""
    whole = decision is Decision.VOID and not part.last.judged
    return [each.id for each in part.attempts if each is part.last or (whole and not each.judged)]
