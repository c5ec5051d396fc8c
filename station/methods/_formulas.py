"""The values of a recipe's own characteristics, from their points and from each other."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_05UP, Decimal

from station.model import Figure, Limit, Operation, OwnCharacteristic, Plan, Recipe

ENDS: dict[Operation, str] = {"least": "min", "greatest": "max"}


def points_of(own: OwnCharacteristic) -> list[str]:
    """The names of its steps. No key has a point in it, so none can clash."""
    if own.points == 1:
        return [own.name]
    return [f"{own.name}.{point}" for point in range(1, own.points + 1)]


def has_ends(own: OwnCharacteristic) -> bool:
    """Where each point must conform, its value is their mean, and both extremes are judged too."""
    return own.points > 1 and own.take == "each" and own.is_judged


def without_ends(limits: Sequence[Limit]) -> list[Limit]:
    """The least and the greatest of several points have the limits of the size itself."""
    ends = {(f"{x.name}_{end}", x.lower, x.upper) for x in limits for end in ENDS.values()}
    return [x for x in limits if (x.name, x.lower, x.upper) not in ends]


def own_figures(recipe: Recipe, plan: Plan, known: Mapping[str, Decimal]) -> Iterator[Figure]:
    """`known` has what was taken, and the values that the method has worked out."""
    values, spread = dict(known), dict[str, list[Decimal]]()
    labels = {limit.name: limit.label for limit in plan.limits}
    for own in recipe.characteristics:
        if formula := own.worked_out:
            operation, whole = formula.operation, formula.operation == "difference"
            each = ([values[x]] if whole else spread.get(x, [values[x]]) for x in formula.names)
            operands = [value for some in each for value in some]
        else:
            operation = "mean" if own.take == "each" else own.take
            operands = spread[own.name] = [(own.master_mm or 0) + known[x] for x in points_of(own)]
        if formula or own.gauge or own.points > 1:
            yield (figure := _figure(own.name, own.title, own.unit, operation, operands))
            values[own.name] = figure.value
        for end, suffix in ENDS.items() if has_ends(own) else ():
            yield _figure(key := f"{own.name}_{suffix}", labels[key], own.unit, end, operands)


def _figure(key: str, label: str, unit: str, operation: Operation, of: Sequence[Decimal]) -> Figure:
    listed, least, most = "; ".join(map(str, of)), min(of), max(of)
    value, working = {
        "difference": (of[0] - of[-1], f"{of[0]} − ({of[-1]})"),
        "mean": (_mean(of), f"({' + '.join(map(str, of))}) / {len(of)}" if of[1:] else ""),
        "least": (least, f"min({listed})"),
        "greatest": (most, f"max({listed})"),
        "range": (most - least, f"{most} − ({least})"),
    }[operation]
    return Figure(key, label, value, unit, working)


def _mean(values: Sequence[Decimal]) -> Decimal:
    """To two more places than its values, and never rounded onto a limit that it misses."""
    total = sum(values, Decimal(0))
    step = Decimal(1).scaleb(int(total.as_tuple().exponent))
    mean = (total / len(values)).quantize(step / 100, ROUND_05UP)
    return next(x for x in (mean.quantize(step), mean.quantize(step / 10), mean) if x == mean)
