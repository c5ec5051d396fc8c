"""The reports of linearity, of attribute agreement and of stability."""

from collections.abc import Mapping, Sequence

from station import statistics
from station.language import STUDIES, Language
from station.model import NELSON_RULES, StudyKind, printable
from station.reports._charts._spc import control_chart
from station.reports._charts._theme import BLUE, GREEN, RED, Spec, themed
from station.reports._layouts._gauges import acceptance, signed
from station.reports._layouts._report import Block, Chart, Facts, Grid, Report
from station.reports._layouts._statistics_words import as_given, fixed, places_for, probability
from station.statistics import Agreement, Linearity, Stability


def linearity_report(
    result: Linearity,
    readings: Sequence[tuple[float, float]],
    facts: Mapping[str, str],
    language: Language,
) -> Report:
    """Each of the `readings` is a reference and a value. `facts` is translated already."""
    _, places = language.text, places_for(result.s)
    tested = (
        (_("Slope"), result.slope, 6, result.p_slope),
        (_("Intercept"), result.intercept, places, result.p_intercept),
        (_("Mean bias"), result.bias, places, result.p_bias),
    )
    figures = [
        (_("Values, n"), str(result.n)),
        (_("Scatter about the line, s"), fixed(result.s, places, language)),
        ("R²", fixed(result.r_squared, 4, language)),
        (_("Lack of fit, p"), probability(result.p_straight, language)),
    ]
    rows = [
        [
            as_given(each.reference, language),
            str(each.n),
            fixed(each.bias, places, language),
            fixed(each.t, 2, language),
            probability(each.p, language),
        ]
        for each in result.biases
    ]
    small = _(
        "The study is too small to rely on: take {references} references, and read each "
        "{readings} times.",
        references=statistics.ENOUGH_REFERENCES,
        readings=statistics.ENOUGH_READINGS,
    )
    rule = _("Neither the slope, the intercept nor the mean bias may differ from nought at 5 %.")
    rule += " " + _("Nor may the biases bend away from the line.")
    line = [[name, fixed(x, its, language), probability(p, language)] for name, x, its, p in tested]
    blocks = (
        Facts([*facts.items(), *figures]),
        acceptance(result.passed, rule, small if result.too_small else None, language),
        Grid((_("Quantity"), _("Value"), "p"), line, (1, 2)),
        Grid((_("Reference value"), "n", _("Bias"), "t", "p"), rows, (0, 1, 2, 3, 4)),
        Chart(_bias_chart(result, readings, language)),
    )
    subtitle = _("The bias of each reading, regressed on its reference")
    return signed(_(STUDIES[StudyKind.LINEARITY]), subtitle, blocks, language)


def _bias_chart(
    result: Linearity, readings: Sequence[tuple[float, float]], language: Language
) -> Spec:
    _ = language.text
    ends = (result.biases[0].reference, result.biases[-1].reference)
    layers = (
        ([(x, value - x) for x, value in readings], {"type": "point", "color": BLUE}),
        ([(x, 0) for x in ends], {"type": "line", "color": GREEN}),
        ([(x, result.intercept + result.slope * x) for x in ends], {"type": "line", "color": RED}),
    )
    scale = {"zero": False, "padding": 18}
    encoding = {
        axis: {"field": axis, "type": "quantitative", "title": title, "scale": scale}
        for axis, title in (("x", _("Reference value")), ("y", _("Bias")))
    }
    drawn = [
        {"data": {"values": [{"x": x, "y": y} for x, y in points]}, "mark": mark}
        for points, mark in layers
    ]
    return themed({"layer": drawn, "encoding": encoding, "height": 220}, language)


def agreement_report(result: Agreement, facts: Mapping[str, str], language: Language) -> Report:
    _ = language.text

    def percent(share: float | None) -> str:
        return fixed(None if share is None else 100 * share, 1, language)

    header = (_("Appraiser"), _("κ, own trials"), _("Repeats, %"), _("κ, reference"))
    rates = (_("Effectiveness, %"), _("Misses, %"), _("False alarms, %"))
    width = 7 if result.has_reference else 3
    rows = [
        [
            printable(each.name),
            fixed(each.kappa_within, 2, language),
            percent(each.repeatability),
            fixed(each.kappa, 2, language),
            *map(percent, (each.effectiveness, each.miss_rate, each.false_alarm_rate)),
        ][:width]
        for each in result.appraisers
    ]
    pairs = [
        [printable(f"{pair.first} – {pair.second}"), fixed(pair.kappa, 2, language)]
        for pair in result.between
    ]
    rule = _(
        "By the usual figures, each κ must be over {kappa}, effectiveness at least {effective} %, "
        "misses at most {misses} % and false alarms at most {alarms} %. Your customer may set "
        "others.",
        kappa=language.number(statistics.LEAST_KAPPA),
        effective=round(100 * statistics.LEAST_EFFECTIVENESS),
        misses=round(100 * statistics.MOST_MISSES),
        alarms=round(100 * statistics.MOST_FALSE_ALARMS),
    )
    doubt = None
    if not result.has_reference:
        doubt = _("With no reference, it shows that they agree, and not that they are right.")
    elif result.too_small:
        doubt = _(
            "The study is too small to rely on: take at least {parts} parts, and two trials.",
            parts=statistics.ENOUGH_JUDGED_PARTS,
        )
    sizes = " × ".join(map(str, (result.parts, len(result.appraisers), result.trials)))
    blocks: list[Block] = [
        Facts([*facts.items(), (_("Parts × operators × trials"), sizes)]),
        acceptance(result.passed, rule, doubt, language),
        Grid((*header, *rates)[:width], rows, tuple(range(1, width))),
    ]
    if pairs:
        blocks.append(Grid((_("Between appraisers"), "κ"), pairs, (1,)))
    subtitle = _("Cohen’s kappa, and the shares of right and wrong decisions")
    return signed(_(STUDIES[StudyKind.ATTRIBUTE]), subtitle, blocks, language)


def stability_report(
    result: Stability, facts: Mapping[str, str], language: Language, *, outs: int = 0
) -> Report:
    """`outs` is how many of the readings the bench itself found out of control."""
    _, first = language.text, result.points[0]
    places = places_for(first.sigma)
    figures = [
        (_("Values, n"), str(len(result.points))),
        (_("Mean"), fixed(first.centre, places, language)),
        (_("Sigma within"), fixed(first.sigma, places, language)),
    ]
    rules = sorted({rule for broken in result.broken for rule in broken})
    said = [_("Rule {rule}: {pattern}.", rule=x, pattern=_(NELSON_RULES[x])) for x in rules]
    if outs:
        said.append(_("Readings that the bench found out of control: {count}.", count=outs))
    few = _("It takes {count} readings.", count=statistics.ENOUGH_FOR_STABILITY)
    detail = " ".join(said) or _("No point is beyond the limits, and there is no run or trend.")
    blocks = (
        Facts([*facts.items(), *figures]),
        acceptance(not said, detail, few if result.too_small else None, language),
        Chart(control_chart(result.points, _("Value"), language, broken=result.broken)),
    )
    return signed(_("Stability"), _("One reference, measured from time to time"), blocks, language)
