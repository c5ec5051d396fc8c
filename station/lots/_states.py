"""The states of a lot, and which may follow which."""

from station.model import Disposition, LotState

_GIVE_UP = (LotState.REJECTED, LotState.CANCELLED)
FOLLOWS = {
    LotState.OPEN: (LotState.CLOSED, LotState.HELD, *_GIVE_UP),
    LotState.CLOSED: (LotState.RELEASED, LotState.HELD, LotState.OPEN, *_GIVE_UP),
    LotState.HELD: (LotState.RELEASED, LotState.OPEN, *_GIVE_UP),
    LotState.RELEASED: (LotState.HELD,),
    LotState.REJECTED: (LotState.HELD,),
    LotState.CANCELLED: (LotState.HELD,),
}


def state_after(state: LotState, change: LotState) -> LotState:
    """The new state. Closing changes only an open lot: the plant may have given it up meanwhile."""
    return state if change is LotState.CLOSED and state is not LotState.OPEN else change


def disposition_in(state: LotState, its_own: Disposition) -> Disposition:
    """The parts of a rejected lot are rejected with it. Those of a cancelled lot are void."""
    if not state.is_given_up or its_own in (Disposition.REJECTED, Disposition.VOIDED):
        return its_own
    return Disposition.REJECTED if state is LotState.REJECTED else Disposition.VOIDED
