"""The reports of gauge R&R and of a type 1 study."""

from collections.abc import Iterator, Mapping, Sequence

from station.language import Language
from station.model import in_order, printable, term
from station.reports._charts._spc import control_chart
from station.reports._charts._theme import Spec, themed
from station.reports._layouts._phrases import approval
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Chart,
    Facts,
    Grid,
    Heading,
    Report,
    Text,
    Verdict,
)
from station.reports._layouts._statistics_words import as_given, fixed, places_for, probability
from station.statistics import (
    CAPABLE_GAUGE,
    COARSEST_STEP,
    ENOUGH_REPEATS,
    GOOD_PERCENT,
    LEAST_CATEGORIES,
    LEAST_PARTS,
    LEAST_REPEATS,
    WORST_PERCENT,
    Acceptance,
    Design,
    GaugeRR,
    Point,
    Source,
    Type1,
)

_SOURCES = {
    Source.PART: term("Part"),
    Source.OPERATOR: term("Operator"),
    Source.INTERACTION: term("Part × operator"),
    Source.REPEATABILITY: term("Repeatability"),
}
_ACCEPTANCES = {
    Acceptance.ACCEPTABLE: term("Acceptable"),
    Acceptance.CONDITIONAL: term("Conditionally acceptable"),
    Acceptance.UNACCEPTABLE: term("Not acceptable"),
}
TOO_COARSE = term("The gauge’s step is over {share} % of the tolerance, so it is not capable.")
_BY_TOLERANCE = term(
    "By the usual figures, GRR under {good} % of the tolerance is acceptable, "
    "and up to {worst} % conditionally. Your customer may set others."
)
_BY_STUDY = term(
    "By the usual figures, GRR under {good} % of the study variation is acceptable, "
    "and up to {worst} % conditionally, with ndc at least {ndc}. Your customer may set others."
)


def grr_report(result: GaugeRR, facts: Mapping[str, str], language: Language) -> Report:
    """`facts` is translated already."""
    _ = language.text
    blocks = (
        Facts([*facts.items(), *_grr_figures(result, language)]),
        _grr_verdict(result, language),
        Heading(_("Components of variation")),
        _components(result, language),
        Heading(_("Analysis of variance")),
        _anova(result, language),
        Text(_pooling(result, language)),
        Chart(_readings_chart(result.design, language)),
    )
    return signed(_("Gauge R&R"), _("Crossed study, ANOVA method"), blocks, language)


def type1_report(
    result: Type1, values: Sequence[float], facts: Mapping[str, str], language: Language
) -> Report:
    """`facts` is translated already."""
    _ = language.text
    centre, reach = result.reference, 0.1 * result.tolerance
    points = [Point(value, centre, centre - reach, centre + reach, reach / 3) for value in values]
    blocks = (
        Facts([*facts.items(), *_type1_figures(result, language)]),
        _type1_verdict(result, language),
        Chart(control_chart(points, _("Reading; reference ± T/10"), language)),
    )
    return signed(_("Type 1 gauge study"), _("Repeatability and bias"), blocks, language)


def signed(title: str, subtitle: str, blocks: Sequence[Block], language: Language) -> Report:
    return Report(title, subtitle, (*blocks, approval(language)), SOFTWARE, language=language)


def acceptance(passed: bool, detail: str, doubt: str | None, language: Language) -> Verdict:
    """A study that passes is not conclusive if there is a `doubt`."""
    _ = language.text
    if passed and doubt:
        return Verdict(True, _("Not conclusive"), f"{doubt} {detail}", doubtful=True)
    return Verdict(passed, _("Acceptable") if passed else _("Not acceptable"), detail)


def _grr_figures(result: GaugeRR, language: Language) -> Iterator[tuple[str, str]]:
    _, design = language.text, result.design
    sizes = (len(design.parts), len(design.operators), design.trials)
    yield _("Parts × operators × trials"), " × ".join(map(str, sizes))
    yield _("Operators"), printable(", ".join(design.operators))
    yield _("GRR, % of study variation"), fixed(result.percent_grr, 2, language)
    if result.tolerance:
        yield _("Tolerance T"), as_given(result.tolerance, language)
        yield _("GRR, % of tolerance (6σ)"), fixed(result.percent_tolerance, 2, language)
    yield _("Distinct categories, ndc"), str(result.ndc)


def _grr_verdict(result: GaugeRR, language: Language) -> Verdict:
    _, rule = language.text, _BY_TOLERANCE if result.tolerance else _BY_STUDY
    detail = _(rule, good=GOOD_PERCENT, worst=WORST_PERCENT, ndc=LEAST_CATEGORIES)
    warnings = list(_grr_warnings(result, language))
    if warnings and result.passed:
        return Verdict(True, _("Not conclusive"), " ".join((*warnings, detail)), doubtful=True)
    return Verdict(result.passed, _(_ACCEPTANCES[result.acceptance]), " ".join((*warnings, detail)))


def _grr_warnings(result: GaugeRR, language: Language) -> Iterator[str]:
    _ = language.text
    if result.too_small:
        yield _(
            "The study is too small to rely on: take at least {parts} parts, and {repeats} "
            "readings beyond the first of each part by each operator. 10 × 3 × 3 is usual.",
            parts=LEAST_PARTS,
            repeats=LEAST_REPEATS,
        )
    if result.one_operator:
        yield _("It has one operator, so it says nothing of reproducibility.")


def _components(result: GaugeRR, language: Language) -> Grid:
    _, places = language.text, places_for(result.grr)
    sigmas = {
        _("Repeatability, EV"): result.ev,
        _("Operators, AV"): result.av,
        _("Part × operator"): result.interaction,
        _("Gauge, GRR"): result.grr,
        _("Parts, PV"): result.pv,
        _("Total, TV"): result.tv,
    }
    header = (_("Source"), "σ", _("% of study variation"), _("% of tolerance"))
    width = 4 if result.tolerance else 3
    rows = [
        (
            name,
            fixed(sigma, places, language),
            fixed(result.of_study(sigma), 2, language),
            fixed(result.of_tolerance(sigma), 2, language),
        )[:width]
        for name, sigma in sigmas.items()
    ]
    return Grid(header[:width], rows, tuple(range(1, width)))


def _anova(result: GaugeRR, language: Language) -> Grid:
    _, places = language.text, places_for(result.ev**2)
    rows = [
        (
            _(_SOURCES[effect.source]),
            str(effect.freedom),
            fixed(effect.squares, places, language),
            fixed(effect.mean_square, places, language),
            fixed(effect.f, 2, language),
            probability(effect.p, language),
        )
        for effect in result.anova
    ]
    header = (_("Source"), _("Degrees of freedom"), _("Sum of squares"), _("Mean square"), "F", "p")
    return Grid(header, rows, (1, 2, 3, 4, 5))


def _pooling(result: GaugeRR, language: Language) -> str:
    _ = language.text
    if result.interaction_p is None:
        return _("With one operator, the study shows repeatability alone.")
    sentence = (
        term("The interaction is pooled with repeatability: its p ({p}) is above {alpha}.")
        if result.pooled
        else term("The interaction is kept: its p ({p}) is not above {alpha}.")
    )
    p = probability(result.interaction_p, language)
    return _(sentence, p=p, alpha=as_given(result.alpha, language))


def _readings_chart(design: Design, language: Language) -> Spec:
    _ = language.text
    rows = [
        {"part": printable(part), "operator": printable(operator), "value": value}
        for part, cells in zip(design.parts, design.readings, strict=True)
        for operator, cell in zip(design.operators, cells, strict=True)
        for value in cell
    ]
    rows.sort(key=lambda row: in_order(str(row["part"])))
    who = {"field": "operator", "type": "nominal", "title": _("Operator")}
    encoding = {
        "x": {"field": "part", "sort": None, "title": _("Part"), "axis": {"labelAngle": 0}},
        "y": {"field": "value", "type": "quantitative", "title": _("Value")}
        | {"scale": {"zero": False}},
        **dict.fromkeys(("xOffset", "color", "shape"), who),
    }
    spec = {"data": {"values": rows}, "mark": {"type": "point", "tooltip": True}}
    return themed(spec | {"encoding": encoding, "height": 220}, language)


def _type1_figures(result: Type1, language: Language) -> list[tuple[str, str]]:
    _, places = language.text, places_for(result.sigma)
    return [
        (_("Values, n"), str(result.n)),
        (_("Reference value"), as_given(result.reference, language)),
        (_("Tolerance T"), as_given(result.tolerance, language)),
        (_("Step of the gauge"), as_given(result.step, language)),
        (_("Mean"), fixed(result.mean, places, language)),
        (_("Sample standard deviation s"), fixed(result.sigma, places, language)),
        (_("Bias"), fixed(result.bias, places, language)),
        (_("Test of no bias, p"), probability(result.bias_p, language)),
        (_("Cg = 0.2 T / 6s"), fixed(result.cg, 2, language)),
        (_("Cgk = (0.1 T − |bias|) / 3s"), fixed(result.cgk, 2, language)),
    ]


def _type1_verdict(result: Type1, language: Language) -> Verdict:
    _ = language.text
    detail = _(
        "By the usual figures, Cg and Cgk must reach {least} before rounding, "
        "on at least {enough} readings. Your customer may set others.",
        least=language.number(CAPABLE_GAUGE),
        enough=ENOUGH_REPEATS,
    )
    if result.too_coarse:
        detail = _(TOO_COARSE, share=round(100 * COARSEST_STEP))
    return acceptance(result.passed, detail, None, language)
