"""The values of a recipe's own characteristics, from their points and from each other."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_05UP, Decimal

from station.model import Figure, Limit, Operation, OwnCharacteristic, Plan, Recipe

ENDS: dict[Operation, str] = {"least": "min", "greatest": "max"}


def points_of(own: OwnCharacteristic) -> list[str]:
    """The names of its steps. No characteristic's name has a dot, so these cannot clash."""
    if own.points == 1:
        return [own.name]
    return [f"{own.name}.{point}" for point in range(1, own.points + 1)]


def has_ends(own: OwnCharacteristic) -> bool:
    """Whether its least and greatest points are judged too, besides their mean."""
    return own.points > 1 and own.take == "each" and own.is_judged


def without_ends(limits: Sequence[Limit]) -> list[Limit]:
    """Leave out the limits of least and greatest points, which repeat those of their size."""
    ends = set()
    for limit in limits:
        ends |= {(f"{limit.name}_{end}", limit.lower, limit.upper) for end in ENDS.values()}
    return [limit for limit in limits if (limit.name, limit.lower, limit.upper) not in ends]


def own_figures(recipe: Recipe, plan: Plan, known: Mapping[str, Decimal]) -> Iterator[Figure]:
    """Work out each value. `known` has the steps' results and the method's own values."""
    values = dict(known)
    points: dict[str, list[Decimal]] = {}
    labels = {limit.name: limit.label for limit in plan.limits}
    for own in recipe.characteristics:
        formula = own.worked_out
        if formula:
            operation = formula.operation
            operands = []
            for name in formula.names:
                # Only a difference takes a characteristic's value in place of its points.
                by_points = name in points and operation != "difference"
                operands += points[name] if by_points else [values[name]]
        else:
            operation = "mean" if own.take == "each" else own.take
            operands = [(own.master_mm or 0) + known[name] for name in points_of(own)]
            points[own.name] = operands
        if formula or own.gauge or own.points > 1:
            figure = _figure(own.name, own.title, own.unit, operation, operands)
            yield figure
            values[own.name] = figure.value
        if has_ends(own):
            for end, suffix in ENDS.items():
                key = f"{own.name}_{suffix}"
                yield _figure(key, labels[key], own.unit, end, operands)


def _figure(key: str, label: str, unit: str, operation: Operation, of: Sequence[Decimal]) -> Figure:
    listed, least, most = "; ".join(map(str, of)), min(of), max(of)
    value, working = {
        "difference": (of[0] - of[-1], f"{of[0]} − ({of[-1]})"),
        "mean": (_mean(of), f"({' + '.join(map(str, of))}) / {len(of)}" if len(of) > 1 else ""),
        "least": (least, f"min({listed})"),
        "greatest": (most, f"max({listed})"),
        "range": (most - least, f"{most} − ({least})"),
    }[operation]
    return Figure(key, label, value, unit, working)


def _mean(values: Sequence[Decimal]) -> Decimal:
    """The mean, to at most two more places. ROUND_05UP never rounds onto a limit that it misses."""
    total = sum(values, Decimal(0))
    step = Decimal(1).scaleb(int(total.as_tuple().exponent))
    mean = (total / len(values)).quantize(step / 100, ROUND_05UP)
    shortest_first = (mean.quantize(step), mean.quantize(step / 10), mean)
    return next(written for written in shortest_first if written == mean)
