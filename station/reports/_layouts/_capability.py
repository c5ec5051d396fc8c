"""Process capability, for a page, a certificate or a report of its own."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist

from station.language import Language
from station.model import term
from station.reports._charts._spc import control_chart, histogram_chart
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
from station.reports._layouts._statistics_words import (
    UNDEFINED,
    as_given,
    fixed,
    places_for,
    probability,
)
from station.statistics import (
    ENOUGH_VALUES,
    LEAST_TO_FIT,
    Baseline,
    Capability,
    Caveat,
    Estimator,
    Family,
    Groups,
    Index,
    Percentiles,
    Point,
    Spread,
    beyond_limits,
    location_chart,
    percentiles,
    spread_chart,
)

_MOST_POINTS = 1000

ESTIMATORS = {
    Estimator.MOVING_RANGE: term("Mean moving range / d2"),
    Estimator.RANGE: term("Mean range / d2"),
    Estimator.DEVIATION: term("Mean standard deviation / c4"),
}
_CHART_TITLES = {
    Estimator.MOVING_RANGE: (term("Value"), term("Moving range")),
    Estimator.RANGE: (term("Mean"), term("Range")),
    Estimator.DEVIATION: (term("Mean"), term("Standard deviation")),
}
_CAVEATS = {
    Caveat.TOO_FEW: term(
        "There are too few values to rely on: take at least {enough}, in full subgroups if any."
    ),
    Caveat.NO_SPREAD: term(
        "The values show no spread within subgroups, so there is no Cp or Cpk. "
        "The gauge may be too coarse."
    ),
    Caveat.TOO_COARSE: term(
        "The gauge is too coarse for this spread: its step exceeds sigma, "
        "so the indices are unreliable."
    ),
    Caveat.NOT_NORMAL: term(
        "The values do not look normally distributed, so the indices may misjudge "
        "the share outside the limits."
    ),
    Caveat.ONE_SIDED: term("There is one limit: Cpk and Ppk are one-sided, with no Cp or Pp."),
    Caveat.NO_LIMITS: term("There are no limits, so there are no indices."),
}


_FAMILIES = {
    Family.LOGNORMAL: term("Lognormal"),
    Family.WEIBULL: term("Weibull"),
    Family.LAMBDA: term("Symmetric (Tukey’s lambda)"),
}


def distribution_blocks(
    result: Capability,
    groups: Groups,
    title: str,
    language: Language,
    *,
    target: float | None = None,
    link: str = "",
) -> Iterator[Block]:
    """The histogram with its curve, and the indices. With a `target`, a verdict comes first."""
    values = [value for group in groups for value in group]
    fit = fit_of(result, groups)
    if target:
        yield from _against_target(result, fit, target, language)
    curve = fit.curve if fit else _normal_curve(result)
    limits = result.lower, result.upper
    yield Chart(histogram_chart(values, *limits, title, language, curve=curve, link=link))
    yield from _indices(result, language)
    if Caveat.NOT_NORMAL in result.warnings:
        yield from _by_percentiles(fit, language)


def fit_of(result: Capability, groups: Groups) -> Percentiles | None:
    """The distribution that fits the values, if they are not normal."""
    if Caveat.NOT_NORMAL not in result.warnings:
        return None
    return percentiles([value for group in groups for value in group], result.lower, result.upper)


def _normal_curve(result: Capability) -> list[tuple[float, float]]:
    if not result.sigma_overall:
        return []
    normal = NormalDist(result.mean, result.sigma_overall)
    values = (normal.mean + normal.stdev * step / 10 for step in range(-35, 36))
    return [(value, normal.pdf(value)) for value in values]


def _against_target(
    result: Capability, fit: Percentiles | None, target: float, language: Language
) -> Iterator[Block]:
    _ = language.text
    name, index = "Cpk", result.cpk.value if result.cpk else None
    if fit:
        name, index = _("Ppk by percentiles"), fit.ppk
    if index is None:
        return
    detail = _(
        "{index} is {value}; the target is {target}.",
        index=name,
        value=language.number(index, 3 if round(index, 2) == round(target, 2) else 2),
        target=language.number(target, 2),
    )
    unsure = {Caveat.TOO_FEW, Caveat.TOO_COARSE}
    if not fit:
        unsure.add(Caveat.NOT_NORMAL)
    met = index >= target
    if unsure & set(result.warnings):
        yield Verdict(met, _("Not conclusive"), detail, doubtful=True)
    else:
        yield Verdict(met, _("Meets the target") if met else _("Below the target"), detail)


def _by_percentiles(fit: Percentiles | None, language: Language) -> Iterator[Block]:
    _ = language.text
    yield Heading(_("By the percentile method"))
    if fit is None:
        yield Text(
            _(
                "No distribution can be fitted: it takes {least} values, with one peak and no "
                "strays. Look for mixed lots or machines in the box plot.",
                least=LEAST_TO_FIT,
            )
        )
        return
    places = places_for((fit.high - fit.low) / 6)
    points = {"0.135 %": fit.low, "50 %": fit.median, "99.865 %": fit.high}
    yield Facts(
        [
            (_("Distribution"), _(_FAMILIES[fit.family])),
            (_("Fit, r"), fixed(fit.straightness, 3, language)),
            *((language.working(name), fixed(x, places, language)) for name, x in points.items()),
            *((name, fixed(x, 2, language)) for name, x in (("Pp", fit.pp), ("Ppk", fit.ppk))),
        ]
    )


def _indices(result: Capability, language: Language) -> list[Block]:
    _ = language.text
    indices = {"Cp": result.cp, "Cpk": result.cpk, "Pp": result.pp, "Ppk": result.ppk}
    rows = [(name, *_cells(index, language)) for name, index in indices.items()]
    return [
        Facts(list(_figures(result, language))),
        Grid((_("Index"), _("Value"), _("95 % confidence interval")), rows, (1, 2)),
        *(Text(_(_CAVEATS[caveat], enough=ENOUGH_VALUES)) for caveat in result.warnings),
    ]


def capability_report(
    result: Capability, groups: Groups, facts: Mapping[str, str], language: Language
) -> Report:
    """`facts` is translated already."""
    _ = language.text
    blocks = (
        Facts(tuple(facts.items())),
        *distribution_blocks(result, groups, _("Value"), language),
        *_control_charts(result, groups, language),
    )
    subtitle = _("Cp and Cpk by the sigma within subgroups, Pp and Ppk by the overall one")
    return Report(_("Process capability"), subtitle, blocks, SOFTWARE, language=language)


def _control_charts(result: Capability, groups: Groups, language: Language) -> Iterator[Block]:
    _ = language.text
    if not result.sigma_within:
        return
    if len(groups) > _MOST_POINTS:
        yield Text(_("Control charts are drawn for up to {most} points.", most=_MOST_POINTS))
        return
    baseline = Baseline(result.mean, result.sigma_within)
    spread: Spread = "deviation" if result.estimator is Estimator.DEVIATION else "range"
    charts: list[Sequence[Point | None]] = [
        location_chart(groups, baseline),
        spread_chart(groups, baseline, spread),
    ]
    for points, title in zip(charts, _CHART_TITLES[result.estimator], strict=True):
        yield Chart(control_chart(points, _(title), language, broken=beyond_limits(points)))


def _figures(result: Capability, language: Language) -> Iterator[tuple[str, str]]:
    _, places = language.text, places_for(result.sigma_overall or 0)
    yield _("Values, n"), str(result.n)
    if result.subgroups < result.n:
        yield _("Subgroups"), str(result.subgroups)
    yield _("Lower limit"), as_given(result.lower, language)
    yield _("Upper limit"), as_given(result.upper, language)
    yield _("Mean"), fixed(result.mean, places, language)
    yield _("Sigma within"), fixed(result.sigma_within, places, language)
    yield _("Estimator of sigma within"), _(ESTIMATORS[result.estimator])
    yield _("Sigma overall"), fixed(result.sigma_overall, places, language)
    normality = result.normality.p if result.normality else None
    yield _("Normality (Anderson-Darling), p"), probability(normality, language)


def _cells(index: Index | None, language: Language) -> tuple[str, str]:
    if index is None:
        return UNDEFINED, UNDEFINED
    value, low, high = (language.number(x, 2) for x in (index.value, index.low, index.high))
    return value, f"{low} … {high}"
