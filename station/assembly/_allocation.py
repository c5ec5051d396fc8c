"""Which pairs of shells from a stock fill the most positions."""

from collections import Counter
from collections.abc import Mapping, Sequence

from station.model import InputError, say

_SOLVER_LIMIT_S = 20
Pair = tuple[str, str]
Options = tuple[Pair, ...]
Choice = tuple[Options, Pair]


class Allocation:
    """An integer programme over groups of positions that may take the same pairs.

    Its unknowns are how many of each group take each pair, then the further shells of each grade.
    """

    def __init__(self, groups: Counter[Options], stock: Mapping[str, int]) -> None:
        self._groups, self._stock = groups, stock
        self._choices = [(group, pair) for group in groups for pair in dict.fromkeys(group)]
        self._ranks = [group.index(pair) for group, pair in self._choices]

    def most_fitted(self) -> Counter[Choice]:
        """Find how many positions can be fitted, then fit so many with the most preferred pairs."""
        fullest, _ = self._solve([-1] * len(self._choices), fitted=0)
        return self._solve(self._ranks, fitted=fullest.total())[0]

    def shortage(self) -> dict[str, int]:
        # The price is so high that one more shell costs more than any choice of pairs.
        price = self._groups.total() * max(self._ranks, default=0) + 1
        return self._solve(self._ranks, fitted=self._groups.total(), price=price)[1]

    def _solve(
        self, costs: Sequence[int], fitted: int, price: int = 0
    ) -> tuple[Counter[Choice], dict[str, int]]:
        """The cheapest way to fit at least so many; further shells only if they have a price."""
        import numpy as np  # With scipy, this takes most of a second.
        from scipy.optimize import Bounds, LinearConstraint, milp

        rows, limits = zip(*self._limits(fitted), strict=True)
        grades, choices = len(self._stock), len(self._choices)
        result = milp(
            np.array([*costs, *[price] * grades], float),
            integrality=np.ones(choices + grades, int),
            bounds=Bounds(0, np.array([np.inf] * choices + [np.inf if price else 0] * grades)),
            constraints=LinearConstraint(np.array(rows, float), ub=np.array(limits, float)),
            options={"mip_rel_gap": 0, "time_limit": _SOLVER_LIMIT_S},
        )
        if not result.success or result.x is None:
            raise InputError(say("fit_too_hard", "No best fit was found in time. Split the list."))
        counts = [round(float(value)) for value in result.x]
        further = zip(self._stock, counts[choices:], strict=True)
        taken = Counter(dict(zip(self._choices, counts[:choices], strict=True)))
        return taken, {grade: count for grade, count in further if count}

    def _limits(self, fitted: int) -> list[tuple[list[int], int]]:
        """Weights of the unknowns, each row with the most that it may add up to."""
        none = [0] * len(self._stock)
        limits = [([-1] * len(self._choices) + none, -fitted)]
        for group, size in self._groups.items():
            limits.append(([int(each is group) for each, _ in self._choices] + none, size))
        for grade, count in self._stock.items():
            further = [-1 if each == grade else 0 for each in self._stock]
            limits.append(([pair.count(grade) for _, pair in self._choices] + further, count))
        return limits
