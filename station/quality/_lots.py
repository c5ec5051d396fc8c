"""A lot's way from open to released, and what stands in it."""

from collections.abc import Iterator

from station.model import (
    ConflictError,
    DeniedError,
    InputError,
    LotState,
    Message,
    QualitySettings,
    Role,
    User,
    say,
)
from station.store import Lot, Store, Tally

_FOLLOWS = {
    LotState.OPEN: (LotState.CLOSED,),
    LotState.CLOSED: (LotState.RELEASED, LotState.HELD, LotState.OPEN),
    LotState.HELD: (LotState.RELEASED, LotState.OPEN),
    LotState.RELEASED: (LotState.HELD,),
}
SIGNED = (LotState.RELEASED, LotState.HELD)


def next_states(lot: Lot) -> tuple[LotState, ...]:
    return tuple(s for s in _FOLLOWS[lot.state] if not (s is LotState.OPEN and lot.ever_released))


def release_blockers(tally: Tally) -> Iterator[Message]:
    if tally.doubts:
        yield say(
            "undecided_records",
            "Records in doubt: {count}. Decide on them first.",
            count=tally.doubts,
        )
    if tally.unchecked:
        yield say(
            "no_closing_check",
            "Parts with no check of the zero after them: {count}. "
            "Choose this lot at the bench and set the zero.",
            count=tally.unchecked,
        )
    if tally.awaited:
        yield say(
            "awaiting_measurement",
            "Parts still to be measured again: {count}.",
            count=tally.awaited,
        )
    if tally.unfinished:
        yield say("cycle_under_way", "A cycle of this lot is under way. Wait for it.")
    if not tally.accepted:
        yield say("nothing_accepted", "The lot has no accepted part.")


def change_lot(
    store: Store,
    settings: QualitySettings,
    lot: Lot,
    state: LotState,
    user: User,
    *,
    reason: str | None = None,
    password: str = "",
) -> None:
    if state is not LotState.CLOSED and not user.may(Role.QA):
        raise DeniedError(say("wrong_role", "Only QA may do this."))
    if state in (LotState.HELD, LotState.OPEN) and not reason:
        raise InputError(say("reason_needed", "Give a reason."))
    if state in SIGNED and not store.accounts.verify(user.name, password):
        raise DeniedError(say("wrong_password", "The password is wrong, so nothing was signed."))

    def allow(current: Lot, tally: Tally) -> None:
        if state not in next_states(current):
            raise ConflictError(_out_of_turn(current))
        if state is LotState.RELEASED:
            if blockers := list(release_blockers(tally)):
                raise ConflictError(*blockers)
            if user.name in tally.operators and not settings.release_own_measurements:
                raise DeniedError(
                    say(
                        "own_measurements",
                        "You measured parts of this lot. Someone else must release it.",
                    )
                )

    store.lots.change(lot, state, reason, user.name, allow)


def _out_of_turn(lot: Lot) -> Message:
    if lot.state is LotState.OPEN:
        return say("lot_state", "The lot is still open. Close it first.")
    if lot.ever_released:
        return say(
            "lot_state", "This lot has been released. It can only be held, and released again."
        )
    return say("lot_state", "The lot's state has changed. Look at it again.")
