"""The versions of the judgement. A record names its own, and is judged by that one for good."""

from enum import IntEnum


class Since(IntEnum):
    """What each version brought. The rule that it replaced stays in the code as an exception."""

    FIRST = 1
    OVERLOAD_OF_A_HALTED_CYCLE = 2
    BLOCK_AND_TOOLING_GOVERN = 3
    SCALE_AND_FRESHNESS = 4
    ZERO_HAS_A_PAST = 5
    BUDGET = 6
    TOOLING_AS_DRAWN = 7
    DOUBT_OUTLASTS_A_NEW_ORIGIN = 8


JUDGEMENT = int(max(Since))
