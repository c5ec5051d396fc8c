"""Changing a lot's state: who may do it, where, and with what signature."""

from collections.abc import Callable, Sequence

from station.lots import FOLLOWS
from station.model import (
    ConflictError,
    DeniedError,
    InputError,
    LotChanged,
    LotState,
    Message,
    Release,
    Role,
    User,
    say,
)
from station.quality._lots._occasions import open_for_rejection
from station.store import LOT_CHANGED, Head, Lot, Store

SIGNED = (LotState.RELEASED, LotState.HELD, LotState.REJECTED, LotState.CANCELLED)
_AT_THE_PLANT = say(
    "decided_at_plant", "This bench's records are reviewed and released at the plant."
)


# Checks a password, and refuses if it is wrong.
Signature = Callable[[], None]
_WRONG_PASSWORD = say("wrong_password", "The password is wrong, so nothing was signed.")


def unsigned() -> None:
    raise DeniedError(_WRONG_PASSWORD)


def password_of(store: Store, user: User, password: str) -> Signature:
    def check() -> None:
        if not store.accounts.verify(user.name, password):
            raise DeniedError(_WRONG_PASSWORD)

    return check


def next_states(store: Store, lot: Lot) -> list[LotState]:
    """The states that the lot can be given here.

    With a plant, only the bench closes and only the plant signs or opens again.
    """
    allowed = _allowed_here(store, lot)
    states = [state for state in FOLLOWS[lot.state] if state in allowed]
    was_stopped = lot.state.is_given_up or lot.state is LotState.HELD
    if was_stopped and LotState.CLOSED not in allowed and not _was_closed(store, lot):
        # Its bench may still be adding parts.
        return [state for state in states if state.is_given_up]
    return states


def change_lot(
    store: Store,
    lot: Lot,
    state: LotState,
    user: User,
    *,
    reason: str | None = None,
    signature: Signature = unsigned,
    seen: int | None = None,
) -> None:
    """Makes any change but release. `seen` is the last entry that the person knew of."""
    assert state is not LotState.RELEASED
    if state is lot.state is LotState.OPEN and user.may(Role.QA):
        return  # A request to measure a part again has opened it already.
    require_change(store, lot, state, user, reason, signature, seen)
    with store.lots.amending(lot) as (writer, head):
        writer.append(lot_changed(lot, state, reason, head), user.name)
        if state is LotState.REJECTED:
            open_for_rejection(store, writer, lot, reason or "", user.name)


def lot_changed(
    lot: Lot, state: LotState, reason: str | None, head: Head, release: Release | None = None
) -> LotChanged:
    """The journal's entry for it. `head` is that of the lot's own bench."""
    named = {"station": lot.station, "lot": lot.name, "head": str(head)}
    return LotChanged(**named, state=state, reason=reason, release=release)


def require_change(
    store: Store,
    lot: Lot,
    state: LotState,
    user: User,
    reason: str | None,
    signature: Signature,
    seen: int | None,
) -> None:
    if state is not LotState.CLOSED and not user.may(Role.QA):
        raise DeniedError(say("wrong_role", "Only QA may do this."))
    if state not in (LotState.CLOSED, LotState.RELEASED) and not reason:
        raise InputError(say("reason_needed", "Give a reason."))
    if state in SIGNED:
        signature()
    if state not in _allowed_here(store, lot):
        at_the_bench = say("closed_at_bench", "Only its bench can close this lot.")
        raise ConflictError(_AT_THE_PLANT if store.joined else at_the_bench)
    if state not in next_states(store, lot):
        raise ConflictError(_out_of_turn(lot))
    if seen is not None and lot.shaken > seen:
        raise ConflictError(LOT_CHANGED)


def can_be_opened(store: Store, lot: Lot) -> bool:
    """Whether a request to measure its parts again opens it."""
    return LotState.OPEN in next_states(store, lot)


def takes_parts(store: Store, lot: Lot) -> bool:
    """Whether parts can be measured in this lot, now or once it is opened again."""
    return lot.state is LotState.OPEN or can_be_opened(store, lot)


def require_decided_here(store: Store) -> None:
    """A bench that has joined a plant leaves QA's decisions to the plant."""
    if store.joined:
        raise ConflictError(_AT_THE_PLANT)


def require_unfinished(lot: Lot) -> None:
    if lot.state is LotState.RELEASED:
        raise ConflictError(
            say("lot_released", "The lot {lot} is released. Hold it first.", lot=lot.name)
        )
    if lot.state.is_end:
        raise ConflictError(
            say("lot_ended", "The lot {lot} was given up. Hold it first.", lot=lot.name)
        )


def _allowed_here(store: Store, lot: Lot) -> Sequence[LotState]:
    if store.joined:
        return (LotState.CLOSED,)
    is_a_benchs = lot.station != store.station and store.benches.plant_of(lot.station)
    return (*SIGNED, LotState.OPEN) if is_a_benchs else tuple(LotState)


def _was_closed(store: Store, lot: Lot) -> bool:
    """Whether its bench has closed the lot, or heard of its stop, since it was last opened."""
    closed = False
    for entry in store.lots.audit_events(lot):
        event = entry.event
        if isinstance(event, LotChanged):
            was_heard = event.state is not LotState.OPEN and bool(entry.heard)
            ended = event.state in (LotState.CLOSED, LotState.RELEASED) or was_heard
            closed = ended or (closed and event.state is not LotState.OPEN)
    return closed


def _out_of_turn(lot: Lot) -> Message:
    if lot.state is LotState.OPEN:
        return say("lot_state", "The lot is still open. Close it first.")
    if lot.state is LotState.RELEASED:
        return say(
            "lot_state", "This lot has been released. It can only be held, and released again."
        )
    return say("lot_state", "The lot's state has changed. Look at it again.")
