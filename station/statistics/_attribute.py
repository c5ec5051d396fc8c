"""Attribute agreement: appraisers say of each part, several times, whether it is good."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from station.statistics._problems import Problem, StatisticsError

# The usual guide, after the AIAG manual.
LEAST_KAPPA, LEAST_EFFECTIVENESS, MOST_MISSES, MOST_FALSE_ALARMS = 0.75, 0.9, 0.02, 0.05
ENOUGH_JUDGED_PARTS = 30

# By part, the decision of each trial.
_Decisions = Mapping[str, Sequence[bool]]


@dataclass(frozen=True)
class Appraiser:
    """`kappa` is against the reference; with none, it is `kappa_within`, from trial to trial."""

    name: str
    kappa: float | None
    kappa_within: float | None
    repeatability: float
    effectiveness: float | None = None
    miss_rate: float | None = None
    false_alarm_rate: float | None = None

    @property
    def passed(self) -> bool:
        kappas = (self.kappa, self.kappa_within if self.kappa_within is not None else self.kappa)
        if any(each is None or each <= LEAST_KAPPA for each in kappas):
            return False
        return self.effectiveness is None or (
            self.effectiveness >= LEAST_EFFECTIVENESS
            and (self.miss_rate or 0) <= MOST_MISSES
            and (self.false_alarm_rate or 0) <= MOST_FALSE_ALARMS
        )


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    kappa: float | None


@dataclass(frozen=True)
class Agreement:
    parts: int
    trials: int
    has_reference: bool
    appraisers: tuple[Appraiser, ...]
    between: tuple[Pair, ...]

    @property
    def passed(self) -> bool:
        agree = all((pair.kappa or 0) > LEAST_KAPPA for pair in self.between)
        return agree and all(each.passed for each in self.appraisers)

    @property
    def too_small(self) -> bool:
        return self.parts < ENOUGH_JUDGED_PARTS or self.trials < 2


def kappa(pairs: Iterable[tuple[bool, bool]]) -> float | None:
    """Cohen's. None if both sides always say one and the same thing, as chance then would too."""
    table = Counter(pairs)
    n = table.total()
    first, second = table[True, True] + table[True, False], table[True, True] + table[False, True]
    by_chance = first * second + (n - first) * (n - second)
    if by_chance == n * n:
        return None
    return (n * (table[True, True] + table[False, False]) - by_chance) / (n * n - by_chance)


def agreement(
    parts: Sequence[str],
    operators: Sequence[str],
    decisions: Sequence[bool],
    references: Mapping[str, bool] | None = None,
) -> Agreement:
    """An appraiser's decisions on a part are taken to be in the order of the trials."""
    said: dict[str, dict[str, list[bool]]] = defaultdict(lambda: defaultdict(list))
    for part, operator, decision in zip(parts, operators, decisions, strict=True):
        said[operator][part].append(decision)
    names = list(dict.fromkeys(parts))
    if len(names) < 2:
        raise StatisticsError(Problem.ONE_PART)
    trials = _trials_of(said, names)
    if len(set(references.values() if references else decisions)) < 2:
        raise StatisticsError(Problem.ALL_ALIKE)
    if trials < 2 and not references:
        raise StatisticsError(Problem.NO_REPEATS)
    in_order = {who: [each for part in names for each in own[part]] for who, own in said.items()}
    between = [
        Pair(one, other, kappa(zip(in_order[one], in_order[other], strict=True)))
        for one, other in combinations(said, 2)
    ]
    appraisers = tuple(_appraiser(name, own, references) for name, own in said.items())
    return Agreement(len(names), trials, bool(references), appraisers, tuple(between))


def _trials_of(said: Mapping[str, _Decisions], parts: Sequence[str]) -> int:
    counts = {(part, who): len(own.get(part, ())) for who, own in said.items() for part in parts}
    [(usual, _)] = Counter(counts.values()).most_common(1)
    for (part, who), found in counts.items():
        if found != usual:
            details: dict[str, str | int] = {"part": part, "operator": who}
            raise StatisticsError(Problem.UNBALANCED, details | {"found": found, "usual": usual})
    return usual


def _appraiser(name: str, own: _Decisions, references: Mapping[str, bool] | None) -> Appraiser:
    repeats = [pair for trials in own.values() for pair in combinations(trials, 2)]
    within = kappa(repeats) if repeats else None
    steady = sum(len(set(trials)) == 1 for trials in own.values()) / len(own)
    if not references:
        return Appraiser(name, within, within, steady)
    against = [(references[part], each) for part, trials in own.items() for each in trials]
    on_bad = [decision for is_good, decision in against if not is_good]
    on_good = [decision for is_good, decision in against if is_good]
    always_right = sum(set(trials) == {references[part]} for part, trials in own.items())
    return Appraiser(
        name,
        kappa(against),
        within,
        steady,
        effectiveness=always_right / len(own),
        miss_rate=on_bad.count(True) / len(on_bad),
        false_alarm_rate=on_good.count(False) / len(on_good),
    )
