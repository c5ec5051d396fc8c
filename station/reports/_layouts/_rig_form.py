"""The result of a study of the rig, and its form (ISO 12307-1, annexes A and B)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count, zip_longest
from statistics import mean
from typing import Literal, NamedTuple

from station.language import Language
from station.model import term, trimmed
from station.reports._layouts._phrases import approval
from station.reports._layouts._report import SOFTWARE, Block, Facts, Grid, Report, Text, Verdict
from station.standards import HALF_PI, MICROMETRE, iso12307, round_to

RigStudy = Literal["uncertainty", "comparability"]
_Series = Sequence[Decimal]
_Unfinished = Sequence[Decimal | None]


class _Form(NamedTuple):
    title: str
    clause: str
    quantity: str
    bound: str
    compute: Callable[[_Series, _Series], Decimal]
    passes: Callable[[Decimal, Decimal], bool]


_FORMS = {
    "uncertainty": _Form(
        term("Uncertainty of measurement"),
        term("ISO 12307-1, 10.2 and annex A"),
        term("Uncertainty u = 4σ/√2"),
        term("less than {limit}"),
        iso12307.uncertainty,
        iso12307.uncertainty_passes,
    ),
    "comparability": _Form(
        term("Comparability of measurements"),
        term("ISO 12307-1, 10.3 and annex B"),
        term("Difference of the means"),
        term("at most {limit}"),
        iso12307.comparability,
        iso12307.comparability_passes,
    ),
}


@dataclass(frozen=True)
class RigResult:
    """Two complete series of Δz and their limit, all in mm."""

    kind: RigStudy
    first: _Series
    second: _Series
    limit: Decimal

    @property
    def value(self) -> Decimal:
        return _FORMS[self.kind].compute(self.first, self.second)

    @property
    def passed(self) -> bool:
        return _FORMS[self.kind].passes(self.value, self.limit)

    @property
    def on_diameter(self) -> Decimal:
        return self.value / HALF_PI

    def rounded(self, places: int) -> Decimal:
        """The value, with as many more places as keep it on its own side of the limit."""
        value, passed = self.value, self.passed
        steps = (round_to(value, Decimal(10) ** -more) for more in count(places))
        return next(near for near in steps if _FORMS[self.kind].passes(near, self.limit) == passed)

    def figures(self, language: Language) -> list[tuple[str, str]]:
        _ = language.text
        return [
            *((label, _micrometres(mm, language, 2)) for label, mm in self._steps(language)),
            (_(_FORMS[self.kind].quantity), _micrometres(self.rounded(5), language)),
            (_("Diameter equivalent (× 2/π)"), _micrometres(self.on_diameter, language, 2)),
            _limit(self.kind, self.limit, language),
        ]

    def verdict(self, language: Language) -> Verdict:
        _ = language.text
        if self.passed:
            return Verdict(True, _("Passed"), _("The rig meets the limit."))
        return Verdict(False, _("Not passed"), _("Find the cause, then repeat the study."))

    def _steps(self, language: Language) -> Iterator[tuple[str, Decimal]]:
        _ = language.text
        if self.kind == "uncertainty":
            yield _("Standard deviation σ of Δx"), iso12307.deviation(self.first, self.second)
        else:
            yield _("Mean of the first series"), mean(self.first)
            yield _("Mean of the second series"), mean(self.second)


def rig_form(
    kind: RigStudy,
    first: _Unfinished,
    second: _Unfinished,
    limit_mm: Decimal,
    facts: Mapping[str, str],
    language: Language,
) -> Report:
    """Values are in mm, and `facts` is translated already. A missing value makes it a draft."""
    _, form = language.text, _FORMS[kind]
    ones, others = ([mm for mm in series if mm is not None] for series in (first, second))
    complete = len(ones) == len(others) == iso12307.STUDY_BUSHES
    blocks: list[Block] = [Facts(tuple(facts.items())), _grid(kind, first, second, language)]
    if complete:
        result = RigResult(kind, ones, others, limit_mm)
        blocks += [Facts(result.figures(language)), result.verdict(language), approval(language)]
    else:
        note = _("There is no result until every bush has been measured twice.")
        blocks += [Facts([_limit(kind, limit_mm, language)]), Text(note)]
    return Report(_(form.title), _(form.clause), tuple(blocks), SOFTWARE, not complete, language)


def _grid(kind: RigStudy, first: _Unfinished, second: _Unfinished, language: Language) -> Grid:
    _ = language.text
    header = [_("Bush"), _("First Δz, µm"), _("Second Δz, µm"), _("Difference Δx, µm")]
    width = 4 if kind == "uncertainty" else 3
    pairs = zip_longest(first, second, range(iso12307.STUDY_BUSHES))
    values = [_in_micrometres(one, other)[: width - 1] for one, other, _bush in pairs]
    places = max((_places(um) for row in values for um in row if um is not None), default=0)
    rows = [
        (str(bush), *(language.number(um, places) for um in row))
        for bush, row in enumerate(values, 1)
    ]
    return Grid(header[:width], rows, tuple(range(1, width)))


def _in_micrometres(one: Decimal | None, other: Decimal | None) -> list[Decimal | None]:
    difference = None if one is None or other is None else one - other
    return [None if mm is None else mm / MICROMETRE for mm in (one, other, difference)]


def _places(value: Decimal) -> int:
    return len(f"{trimmed(value):f}".partition(".")[2])


def _limit(kind: RigStudy, limit: Decimal, language: Language) -> tuple[str, str]:
    _ = language.text
    return _("Limit"), _(_FORMS[kind].bound, limit=_micrometres(limit, language))


def _micrometres(mm: Decimal, language: Language, places: int | None = None) -> str:
    _ = language.text
    return _("{value} µm", value=language.number(mm / MICROMETRE, places))
