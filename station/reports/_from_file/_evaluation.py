"""From a study's file to its figures and its report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from functools import partial
from typing import cast

from station import statistics
from station.exchange import (
    as_number,
    read_crossed,
    read_decisions,
    read_pairs,
    read_series,
    read_table,
)
from station.language import Language
from station.model import InputError, Message, now, printable, say
from station.reports._from_file._options import StudyOptions
from station.reports._layouts._capability import capability_report, fit_of
from station.reports._layouts._gauges import grr_report, type1_report
from station.reports._layouts._msa import agreement_report, linearity_report, stability_report
from station.reports._layouts._report import Report, Text
from station.reports._layouts._rig_form import RigResult, RigStudy, rig_form
from station.reports._layouts._statistics_words import explain_problem
from station.standards import MICROMETRE, iso12307
from station.statistics import Capability, GaugeRR, StatisticsError

_JSON_PLACES = 9
# Values in µm that spread less than this are probably in mm: no rig's indicator is so fine.
_LEAST_SPREAD = Decimal("0.2")
# The same for values with steps finer than 0.1 µm, which no such indicator shows.
_LEAST_FINE_SPREAD, _FINEST = Decimal(2), Decimal("0.1")


@dataclass(frozen=True)
class Evaluation:
    """`read` says how the file was read. Its first sentence is only what was counted."""

    figures: dict[str, object]
    read: list[str]
    report: Report


@dataclass(frozen=True)
class _Result:
    figures: dict[str, object]
    said: Sequence[Message]
    report: Callable[[Mapping[str, str], Language], Report]


def evaluate_study(data: bytes, options: StudyOptions, language: Language) -> Evaluation:
    try:
        result = _KINDS.get(options.kind, _rig)(data, options)
    except StatisticsError as error:
        raise InputError(explain_problem(error)) from None
    _, read = language.text, [language.say(each) for each in result.said]
    facts = {_("Data file"): printable(options.name), _("Evaluated"): language.time(now())}
    report = result.report({key: text for key, text in facts.items() if text}, language)
    blocks = [Text(" ".join(read), small=not read[1:]), *report.blocks]
    return Evaluation(result.figures, read, replace(report, blocks=blocks))


def _capability(data: bytes, options: StudyOptions) -> _Result:
    limits = options.limits()
    series = read_series(data, options.column, options.subgroup, options)
    if limits == (None, None):
        limits = as_number(series.limits[0]), as_number(series.limits[1])
    groups = [list(map(float, group)) for group in series.groups]
    result = statistics.capability(groups, *limits, options.spread)
    report = partial(capability_report, result, groups)
    return _Result(_capability_json(result, groups), series.said, report)


def _grr(data: bytes, options: StudyOptions) -> _Result:
    width = None if options.tolerance is None else options.width()
    threshold = options.threshold()
    read = read_crossed(data, options.column, options.part, options.operator, options)
    values = list(map(float, read.values))
    result = statistics.gauge_rr(read.parts, read.operators, values, width, threshold)
    return _Result(_grr_json(result), read.said, partial(grr_report, result))


def _type1(data: bytes, options: StudyOptions) -> _Result:
    true, width = float(options.number("reference")), options.width()
    series = read_series(data, options.column, told=options, of_one_part=True)
    values = [float(value) for group in series.groups for value in group]
    result = statistics.type1(values, true, width)
    figures = asdict(result) | _picked(result, "cg", "cgk", "bias", "too_coarse", "passed")
    return _Result(figures, series.said, partial(type1_report, result, values))


def _linearity(data: bytes, options: StudyOptions) -> _Result:
    table = read_table(data, ("reference", "value"), told=options)
    references, values = (list(map(float, table.numbers(x))) for x in ("reference", "value"))
    result = statistics.linearity(references, values)
    said = say(
        "read.linearity",
        "Read {count} {count:value|values} of {references} references.",
        count=result.n,
        references=len(result.biases),
    )
    report = partial(linearity_report, result, list(zip(references, values, strict=True)))
    return _Result(asdict(result) | _picked(result, "passed", "too_small"), [said], report)


def _attribute(data: bytes, options: StudyOptions) -> _Result:
    read = read_decisions(data, options)
    result = statistics.agreement(read.parts, read.operators, read.decisions, read.references)
    said = say(
        "read.attribute",
        "Read {count} {count:decision|decisions} on {parts} parts.",
        count=len(read.decisions),
        parts=result.parts,
    )
    figures = asdict(result) | _picked(result, "passed", "too_small")
    return _Result(figures, [said], partial(agreement_report, result))


def _stability(data: bytes, options: StudyOptions) -> _Result:
    series = read_series(data, options.column, told=options, of_one_part=True)
    values = [value for group in series.groups for value in group]
    # The gauge's step is taken to be the last place that the file has.
    step = min((10.0 ** int(value.as_tuple().exponent) for value in values), default=0)
    result = statistics.stability(list(map(float, values)), step)
    first = result.points[0]
    figures = {"n": len(result.points), "mean": first.centre, "sigma": first.sigma}
    signals = [number for number, rules in enumerate(result.broken, 1) if rules]
    found = {**figures, "signals": signals} | _picked(result, "passed", "too_small")
    return _Result(found, series.said, partial(stability_report, result))


def _rig(data: bytes, options: StudyOptions) -> _Result:
    kind = cast("RigStudy", options.kind)
    limit = options.rig_limit(kind)
    pairs = read_pairs(data, options)
    _require_a_study(pairs.first, pairs.second, has_unit=pairs.has_unit)
    first, second = ([um * MICROMETRE for um in each] for each in (pairs.first, pairs.second))
    result = RigResult(kind, first, second, limit=limit)

    def report(facts: Mapping[str, str], language: Language) -> Report:
        _ = language.text
        source = _("Agreement") if options.limit else _("ISO 12307-1, table 6")
        about = {
            _("Outside diameter, mm"): language.number(options.length("diameter")),
            _("Source of the limit"): source,
        }
        return rig_form(kind, first, second, limit, {**about, **facts}, language)

    figures: dict[str, object] = {
        "value_mm": result.rounded(_JSON_PLACES),
        "limit_mm": result.limit,
        "passed": result.passed,
        "diameter_equivalent_mm": round(result.on_diameter, _JSON_PLACES),
    }
    return _Result(figures, pairs.said, report)


_KINDS = {
    "capability": _capability,
    "grr": _grr,
    "type1": _type1,
    "linearity": _linearity,
    "attribute": _attribute,
    "stability": _stability,
}


def _require_a_study(first: list[Decimal], second: list[Decimal], *, has_unit: bool) -> None:
    if len(first) != iso12307.STUDY_BUSHES:
        problem = say(
            "study_size",
            "The study takes exactly {wanted} bushes, but the file has {found}. "
            "Give one row for each bush.",
            wanted=iso12307.STUDY_BUSHES,
            found=len(first),
        )
        raise InputError(problem)
    every = first + second
    is_fine = any(value % _FINEST for value in every)
    least = _LEAST_FINE_SPREAD if is_fine else _LEAST_SPREAD
    if 0 < max(every) - min(every) < least and not has_unit:
        problem = say(
            "looks_like_mm",
            "These values look like mm. Give them in µm; "
            "if they are in µm, head the column “first (µm)”.",
        )
        raise InputError(problem)


def _picked(result: object, *names: str) -> dict[str, object]:
    return {name: getattr(result, name) for name in names}


def _capability_json(result: Capability, groups: list[list[float]]) -> dict[str, object]:
    fit = fit_of(result, groups)
    by_percentiles = {key: x for key, x in vars(fit).items() if key != "curve"} if fit else None
    indices = {"cp": result.cp, "cpk": result.cpk, "pp": result.pp, "ppk": result.ppk}
    values = {name: index.value if index else None for name, index in indices.items()}
    intervals = {name: [each.low, each.high] if each else None for name, each in indices.items()}
    return asdict(result) | values | {"intervals": intervals, "percentiles": by_percentiles}


def _grr_json(result: GaugeRR) -> dict[str, object]:
    design = result.design
    return {
        **_picked(result, "percent_grr", "percent_tolerance", "ndc", "acceptance"),
        **_picked(result, "ev", "av", "interaction", "grr", "pv", "tv"),
        **_picked(result, "interaction_p", "alpha", "pooled", "too_small", "one_operator"),
        "parts": len(design.parts),
        "operators": len(design.operators),
        "trials": design.trials,
    }
