"""The states of a lot, and which may follow which."""

from collections.abc import Sequence
from functools import reduce

from station.model import LotState

_GIVE_UP = (LotState.REJECTED, LotState.CANCELLED)
FOLLOWS = {
    LotState.OPEN: (LotState.CLOSED, *_GIVE_UP),
    LotState.CLOSED: (LotState.RELEASED, LotState.HELD, LotState.OPEN, *_GIVE_UP),
    LotState.HELD: (LotState.RELEASED, LotState.OPEN, *_GIVE_UP),
    LotState.RELEASED: (LotState.HELD,),
    LotState.REJECTED: (LotState.HELD,),
    LotState.CANCELLED: (LotState.HELD,),
}


def state_after(state: LotState, change: LotState) -> LotState:
    """The new state. Closing changes only an open lot: the plant may have given it up meanwhile."""
    return state if change is LotState.CLOSED and state is not LotState.OPEN else change


def leading_to(goal: LotState, state: LotState, changes: Sequence[LotState]) -> Sequence[int]:
    """The indices of the plant's changes that bring a bench's lot to the plant's state.

    That is all of them, unless the bench closed or joined the lot before it heard.
    """
    if reduce(state_after, changes, state) is goal:
        return range(len(changes))
    if state is goal:
        return []
    return [index for index, change in enumerate(changes) if change is goal][-1:]
