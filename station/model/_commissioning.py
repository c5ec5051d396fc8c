"""What the acceptance test of a rig found."""

from enum import StrEnum

from station.model._message import Frozen, Message


class Result(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_DONE = "not_done"
    # The rig or the available equipment does not allow this check, and the bench works without it.
    NOT_POSSIBLE = "not_possible"


class RigCheck(Frozen):
    """`title` is a term. `advice` says what to change. One check measures `refresh_ms`."""

    title: str
    result: Result
    seen: tuple[Message, ...] = ()
    advice: Message | None = None
    refresh_ms: int | None = None
