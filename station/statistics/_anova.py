"""The analysis of variance of a balanced study of parts crossed with operators."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from itertools import product

from station.statistics._problems import Problem, StatisticsError

# A sum of squares below this share of the total is only floating-point rounding.
_NOISE = 1e-16


class Source(StrEnum):
    PART = auto()
    OPERATOR = auto()
    INTERACTION = auto()
    REPEATABILITY = auto()


@dataclass(frozen=True)
class Effect:
    """A row of the table. It has no F and p where there is nothing to test it against."""

    source: Source
    freedom: int
    squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom if self.freedom else 0.0

    def against(self, error: "Effect") -> "Effect":
        from scipy.special import fdtrc

        if not (self.freedom and error.mean_square):
            return self
        f = self.mean_square / error.mean_square
        return replace(self, f=f, p=float(fdtrc(self.freedom, error.freedom, f)))

    def pooling(self, other: "Effect") -> "Effect":
        return Effect(self.source, self.freedom + other.freedom, self.squares + other.squares)


@dataclass(frozen=True)
class Design:
    """`readings` is indexed by part, operator and trial."""

    parts: tuple[str, ...]
    operators: tuple[str, ...]
    readings: Sequence[Sequence[Sequence[float]]]

    @property
    def trials(self) -> int:
        return len(self.readings[0][0])


def crossed(parts: Sequence[str], operators: Sequence[str], values: Sequence[float]) -> Design:
    cells: dict[tuple[str, str], list[float]] = defaultdict(list)
    for part, operator, value in zip(parts, operators, values, strict=True):
        cells[part, operator].append(value)
    rows, columns = tuple(dict.fromkeys(parts)), tuple(dict.fromkeys(operators))
    [(usual, _)] = Counter(map(len, cells.values())).most_common(1)
    for part, operator in product(rows, columns):
        found = len(cells[part, operator])
        if found != usual:
            raise StatisticsError(
                Problem.UNBALANCED,
                {"part": part, "operator": operator, "found": found, "usual": usual},
            )
    if len(rows) < 2:
        raise StatisticsError(Problem.ONE_PART)
    if usual < 2:
        raise StatisticsError(Problem.NO_REPEATS)
    return Design(rows, columns, [[cells[row, column] for column in columns] for row in rows])


def effects(design: Design) -> list[Effect]:
    """In the order of `Source`."""
    import numpy as np

    readings = np.array(design.readings, dtype=float) - design.readings[0][0][0]
    readings -= readings.mean()
    cell, part, operator = (readings.mean(axis, keepdims=True) for axis in (2, (1, 2), (0, 2)))
    p, o, trials = readings.shape
    freedoms = (p - 1, o - 1, (p - 1) * (o - 1), p * o * (trials - 1))
    shares = (part, operator, cell - part - operator, readings - cell)
    sums = [float(np.mean(share**2)) * readings.size for share in shares]
    return [
        Effect(source, freedom, squares if squares > _NOISE * sum(sums) else 0.0)
        for source, freedom, squares in zip(Source, freedoms, sums, strict=True)
    ]
