"""A lot's way from open to released, and what stands in it."""

from collections.abc import Iterator, Sequence

from station.model import (
    ConflictError,
    Decision,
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


_AT_THE_PLANT = say(
    "decided_at_plant", "This bench's records are reviewed and released at the plant."
)


def next_states(store: Store, lot: Lot) -> list[LotState]:
    """With a plant, only the bench closes a lot, only the plant signs, and nobody reopens."""
    states = [s for s in _FOLLOWS[lot.state] if not (s is LotState.OPEN and lot.ever_released)]
    return [state for state in states if state in _allowed_here(store, lot)]


def decide(
    store: Store, records: Sequence[str], decision: Decision, reason: str, actor: str
) -> None:
    if store.forwards:
        raise ConflictError(_AT_THE_PLANT)
    store.reviews.decide(records, decision, reason, actor)


def _allowed_here(store: Store, lot: Lot) -> Sequence[LotState]:
    if store.forwards:
        return (LotState.CLOSED,)
    forwarded = any(bench.station == lot.station for bench in store.forwarding.benches())
    return SIGNED if forwarded else tuple(LotState)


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
    if tally.contradicted:
        yield say(
            "contradicted",
            "Parts that passed one recipe and not another: {count}. Reject or concede them.",
            count=tally.contradicted,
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

    if state not in _allowed_here(store, lot):
        at_the_bench = say(
            "closed_at_bench", "Only its bench can close this lot, and it cannot be opened again."
        )
        raise ConflictError(_AT_THE_PLANT if store.forwards else at_the_bench)

    def allow(current: Lot, tally: Tally) -> None:
        if state not in next_states(store, current):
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
