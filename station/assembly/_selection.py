"""Chooses shells: for one housing and journal, or for a list of them from a limited stock."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from itertools import combinations_with_replacement, product
from typing import Annotated

from pydantic import PlainSerializer

from station.assembly._allocation import Allocation, Choice, Options, Pair
from station.model import Frozen, InputError, Scheme, printable, say, validated
from station.runtime.resources import shipped
from station.standards.iso13778 import Range

MOST_POSITIONS = 10_000
_STOCK_ITEM = re.compile(r"\s*(\w{1,20})\s*=\s*([0-9]{1,9})\s*")

_Length = Annotated[Decimal, PlainSerializer(float, return_type=float, when_used="json")]


class Pairing(Frozen):
    """Two shells, and the clearance that they give with one housing and journal."""

    shells: Pair
    clearance_min_mm: _Length
    clearance_max_mm: _Length
    in_range: bool


class ShellSelection(Pairing):
    scheme: str
    alternatives: tuple[Pairing, ...]
    worst_case_min_mm: _Length
    worst_case_max_mm: _Length


class Position(Frozen):
    id: str
    housing_mm: _Length
    journal_mm: _Length
    pairing: Pairing | None = None


class Fit(Frozen):
    """`short` is the fewest further shells that would serve the whole list.

    With `refit`, so few are enough only if fitted positions take other pairs than these.
    """

    scheme: str
    fitted: int
    unfitted: int
    used: dict[str, int]
    left: dict[str, int]
    short: dict[str, int]
    refit: bool
    positions: tuple[Position, ...]


@cache
def shipped_schemes() -> Mapping[str, Scheme]:
    paths = sorted((shipped("config") / "schemes").glob("*.toml"))
    tables = (tomllib.loads(path.read_text("utf-8"), parse_float=Decimal) for path in paths)
    return {table["id"]: validated(Scheme, table) for table in tables}


def select_shells(scheme: Scheme, housing: Decimal, journal: Decimal) -> ShellSelection:
    pairs = scheme.pairs_for(housing, journal)
    first, *others = (_pairing(scheme, pair, housing - journal) for pair in pairs)
    least, most = scheme.worst_case()
    return ShellSelection(
        **first.model_dump(),
        scheme=scheme.id,
        alternatives=tuple(others),
        worst_case_min_mm=least,
        worst_case_max_mm=most,
    )


def parse_stock(text: str, scheme: Scheme) -> dict[str, int]:
    """Reads A=10,B=4. A grade that is left out has none."""
    stock: dict[str, int] = {}
    for item in text.split(","):
        found = _STOCK_ITEM.fullmatch(item)
        if not found or found[1] in stock:
            problem = say(
                "bad_stock",
                "“{item}” cannot be used. Give each grade once with a whole number, like A=10,B=4.",
                item=printable(item[:40]),
            )
            raise InputError(problem.at("stock"))
        scheme.shell(found[1])  # Refuses an unknown grade.
        stock[found[1]] = int(found[2])
    return stock


def list_positions(
    housings: Sequence[Decimal], journals: Sequence[Decimal], names: Sequence[str] = ()
) -> list[Position]:
    """Pair each housing with its journal. A position with no name is named by its number."""
    if not 0 < len(housings) <= MOST_POSITIONS:
        raise InputError(say("positions", "List 1 to {limit} positions.", limit=MOST_POSITIONS))
    rows = zip(names or [""] * len(housings), housings, journals, strict=True)
    return [
        Position(id=printable(name) or str(number), housing_mm=housing, journal_mm=journal)
        for number, (name, housing, journal) in enumerate(rows, 1)
    ]


def fit_shells(
    scheme: Scheme, positions: Sequence[Position], stock: Mapping[str, int], any_pair: bool = False
) -> Fit:
    """Fits as many positions as the stock allows; among equal ones, the earlier go first."""
    stock = {grade: stock.get(grade, 0) for grade in scheme.stocked}
    options = _options(scheme, positions, any_pair)
    allocation = Allocation(Counter(group for group in options if group), stock)
    pairs = _dealt(options, allocation.most_fitted())
    used = Counter(grade for pair in pairs if pair for grade in pair)
    left = {grade: count - used[grade] for grade, count in stock.items()}
    waiting = Counter(each for each, pair in zip(options, pairs, strict=True) if each and not pair)
    completing, fewest = Allocation(waiting, left).shortage(), allocation.shortage()
    refit = sum(fewest.values()) < sum(completing.values())
    return Fit(
        scheme=scheme.id,
        fitted=len(pairs) - pairs.count(None),
        unfitted=pairs.count(None),
        used={grade: used[grade] for grade in stock},
        left=left,
        short=fewest if refit else completing,
        refit=refit,
        positions=tuple(_fitted(scheme, *each) for each in zip(positions, pairs, strict=True)),
    )


def _pairing(scheme: Scheme, pair: Pair, room: Decimal) -> Pairing:
    least, most = scheme.clearance_with(pair, Range(room, room))
    in_range = scheme.clearance.holds(least, most)
    return Pairing(shells=pair, clearance_min_mm=least, clearance_max_mm=most, in_range=in_range)


def _fitted(scheme: Scheme, position: Position, pair: Pair | None) -> Position:
    if pair is None:
        return position.model_copy(update={"pairing": None})
    room = position.housing_mm - position.journal_mm
    printed = (pair[0], scheme.shell(pair[1]).grade)
    return position.model_copy(update={"pairing": _pairing(scheme, printed, room)})


def _options(scheme: Scheme, positions: Sequence[Position], any_pair: bool) -> list[Options]:
    """The pairs that each position may take, the preferred first, by their names in a stock."""

    @cache
    def widened(named: Options, room: Decimal) -> Options:
        upper = [shell.grade for shell in scheme.shells]
        lower = [shell.grade for shell in scheme.lower_shells]
        every = product(upper, lower) if lower else combinations_with_replacement(upper, 2)
        # With one series, A+B and B+A are the same pair.
        listed = named if lower else named + tuple((second, first) for first, second in named)
        others = (pair for pair in every if pair not in listed)
        return tuple(pair for pair in (*named, *others) if _pairing(scheme, pair, room).in_range)

    def of(position: Position) -> Options:
        try:
            named = scheme.pairs_for(position.housing_mm, position.journal_mm)
        except InputError as error:
            raise error.at(position.id) from None
        pairs = widened(named, position.housing_mm - position.journal_mm) if any_pair else named
        return tuple(map(scheme.in_stock, pairs))

    return [of(position) for position in positions]


def _dealt(options: Sequence[Options], counts: Counter[Choice]) -> list[Pair | None]:
    """Give each position the best pair that is left for its group, in the order of the list."""
    piles = {}
    for group in set(options):
        pile = Counter({pair: counts[group, pair] for pair in group})
        piles[group] = pile.elements()
    return [next(piles[group], None) for group in options]
