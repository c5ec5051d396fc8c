"""Why no result can be given."""

from enum import StrEnum, auto


class Problem(StrEnum):
    TOO_FEW = auto()
    NO_SPREAD = auto()
    UNBALANCED = auto()
    ONE_PART = auto()
    NO_REPEATS = auto()
    TOO_COARSE = auto()
    ONE_REFERENCE = auto()
    ALL_ALIKE = auto()
    NO_TOLERANCE = auto()
    NOT_FINITE = auto()


class StatisticsError(ValueError):
    """`details` holds what a sentence about the problem needs."""

    def __init__(self, problem: Problem, details: dict[str, str | int] | None = None) -> None:
        super().__init__(problem, details)
        self.problem, self.details = problem, details or {}
