"""Vega-Lite specifications of control charts, histograms and the like."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import accumulate
from typing import Any

from station.language import Language
from station.model import Record
from station.reports._charts._backdrop import Backdrop
from station.reports._charts._theme import (
    AMBER,
    BLUE,
    GREEN,
    INK,
    PALE_BLUE,
    RED,
    Spec,
    text_mark,
    themed,
)
from station.reports._layouts._statistics_words import places_for
from station.statistics import Point, resolution

_Row = dict[str, Any]

_HEIGHT, _TALL = 160, 280
_MOST_BINS = 30
_DIGITS = ".7~r"
_DASHED = {"color": RED, "strokeDash": [6, 4], "strokeWidth": 1.25}
_WHOLE: Spec = {"format": "d", "tickMinStep": 1, "labelExpr": "datum.value % 1 ? '' : datum.label"}
_BROKEN = "datum.note !== ''"


def control_chart(
    points: Sequence[Point | None],
    title: str,
    language: Language,
    *,
    links: Sequence[str] = (),
    broken: Sequence[tuple[int, ...]] = (),
    backdrop: Backdrop | None = None,
) -> Spec:
    """`links` and `broken`, where given, have an item for each point."""
    _ = language.text
    notes = [", ".join(map(str, rules)) for rules in broken] or [""] * len(points)
    each = zip(points, links or [""] * len(points), notes, strict=True)
    backdrop = backdrop or Backdrop()
    rows = [
        vars(point) | {"x": number, "link": link, "note": note} | backdrop.about(number, language)
        for number, (point, link, note) in enumerate(each, 1)
        if point is not None
    ]
    x = _numbered(len(points), backdrop.axis(language) or _WHOLE)
    tips = [
        *backdrop.tips(language),
        _tip("x", _("No.")),
        _tip("value", _("Value")),
        {"field": "note", "title": _("Rules")},
    ]
    layers = [
        *backdrop.layers(language),
        *_control_lines(),
        *_limit_values(points, language),
        *_trace(tips, linked=bool(links)),
    ]
    chart = _over(x, rows, layers, title, language)
    if backdrop.beside:
        chart["encoding"]["y"]["axis"] = backdrop.beside.axis(title)
    return chart | ({"height": _TALL} if backdrop.leads else {})


def _limit_values(points: Sequence[Point | None], language: Language) -> list[Spec]:
    """Labels the control limits of a full subgroup, at the right edge."""
    _ = language.text
    point = min((each for each in points if each), key=lambda each: each.sigma, default=None)
    if point is None:
        return []
    places = places_for(point.sigma, 2)
    named = (
        (_("UCL"), point.upper, AMBER),
        (_("CL"), point.centre, GREEN),
        (_("LCL"), point.lower, AMBER),
    )
    return [
        {
            "data": {
                "values": [{"value": value, "text": f"{name} {language.number(value, places)}"}]
            },
            "mark": text_mark(colour, align="left", dx=6),
            "encoding": {"x": {"value": "width"}, "text": {"field": "text"}},
        }
        for name, value, colour in named
    ]


def standard_chart(readings: Sequence[Record], language: Language) -> Spec:
    """Each reading less the standard's value, within the limits that held at the time."""
    _, rows = language.text, []
    for number, record in enumerate(readings, 1):
        found, reference = record.verdict.characteristics[0], record.cycle.reference_mm
        if reference is None or found.upper is None:
            continue
        limit_um = 1000 * float(found.upper - reference)
        rows.append(
            {
                "x": number,
                "time": language.time(record.cycle.started_at),
                "value": 1000 * float(found.value - reference),
                "centre": 0,
                "lower": -limit_um,
                "upper": limit_um,
                "link": f"/records/{record.id}",
                "note": "" if found.conforms else "!",
            }
        )
    title = _("Less its value, µm")
    layers = [
        *_control_lines(),
        *_trace([{"field": "time", "title": _("Time")}, _tip("value", title)], linked=True),
    ]
    return _over(_numbered(len(rows), _WHOLE), rows, layers, title, language)


def drift_chart(
    drifts: Sequence[tuple[datetime, float, str]], limit_mm: float, language: Language
) -> Spec:
    """Each drift is its time, its size in mm and a link."""
    _ = language.text
    rows = [
        {
            # Drawn as UTC, so that the time reads as given in any browser's zone.
            "x": moment.replace(tzinfo=UTC).timestamp() * 1000,
            "time": language.time(moment),
            "value": mm * 1000,
            "link": link,
            "note": "!" if abs(mm) > limit_mm else "",
        }
        for moment, mm, link in drifts
    ]
    axis = {"format": f"{language.date_format} %H:%M", "tickCount": 4, "grid": False}
    scale = {"type": "utc", "padding": 12}
    x = {"field": "x", "type": "temporal", "title": None, "scale": scale, "axis": axis}
    limits = {
        "data": {"values": [{"value": sign * limit_mm * 1000} for sign in (-1, 1)]},
        "mark": {"type": "rule", **_DASHED},
        "encoding": {"x": None},
    }
    tips = [{"field": "time", "title": _("Time")}, _tip("value", _("Drift, µm"))]
    return _over(x, rows, [limits, *_trace(tips, linked=True)], _("Drift, µm"), language)


def histogram_chart(
    values: Sequence[float],
    lower: float | None,
    upper: float | None,
    title: str,
    language: Language,
    *,
    curve: Sequence[tuple[float, float]] = (),
    link: str = "",
) -> Spec:
    """`curve` has values and their densities."""
    _ = language.text
    named = ((lower, _("Lower limit")), (upper, _("Upper limit")))
    limits = [{"x": limit, "name": name} for limit, name in named if limit is not None]
    x = _quantity("x", title) | {
        "scale": {"zero": False, "nice": False, "padding": 48},
        "axis": {"grid": False, "tickCount": 8},
    }
    bins = _bins(values, [limit for limit, _name in named if limit is not None])
    bars = {
        "data": {"values": bins},
        "mark": {"type": "rect", "color": PALE_BLUE, "stroke": "white", "strokeWidth": 0.5}
        | ({"href": link} if link else {}),
        "encoding": {
            "x2": {"field": "end"},
            "y": _quantity("count", _("Count")) | {"axis": _WHOLE},
            "y2": {"datum": 0},
            "tooltip": [_tip("x", _("From")), _tip("end", _("To")), _tip("count", _("Count"))],
        },
    }
    marks: list[Spec] = [
        {"mark": {"type": "rule", "color": RED, "strokeWidth": 1.5}},
        {"mark": text_mark(RED, y=-8), "encoding": {"text": {"field": "name"}}},
    ]
    layers = [bars, *({"data": {"values": limits}} | mark for mark in marks)]
    if curve and bins:
        area = len(values) * (bins[0]["end"] - bins[0]["x"])
        layers.append(
            {
                "data": {"values": [{"x": x, "count": density * area} for x, density in curve]},
                "mark": {"type": "line", "color": INK, "strokeWidth": 1.75},
                "encoding": {"y": _quantity("count", _("Count"))},
            }
        )
    return themed({"height": _HEIGHT, "encoding": {"x": x}, "layer": layers}, language)


def pareto_chart(
    counts: Mapping[str, int], language: Language, links: Mapping[str, str] | None = None
) -> Spec:
    """The labels are translated already."""
    _ = language.text
    ranked = (+Counter(counts)).most_common()
    sums = list(accumulate(count for _label, count in ranked))
    rows = [
        {
            "label": f"{rank}. {label}",
            "count": count,
            "link": (links or {}).get(label),
            "note": f"{count} (Σ {so_far / sums[-1] * 100:.0f} %)",
        }
        for rank, ((label, count), so_far) in enumerate(zip(ranked, sums, strict=True), 1)
    ]
    labels = {"title": None, "labelLimit": 280, "ticks": False}
    encoding = {
        "y": {"field": "label", "type": "nominal", "sort": None, "axis": labels},
        "x": _quantity("count", _("Count")) | {"axis": _WHOLE},
        "tooltip": [{"field": "label", "title": _("Reason")}, _tip("count", _("Count"))],
    }
    note = text_mark(INK, align="left", dx=5)
    layers = [
        {"mark": {"type": "bar", "color": BLUE}, "encoding": {"href": {"field": "link"}}},
        {"mark": note, "encoding": {"text": {"field": "note"}}},
    ]
    spec = {"data": {"values": rows}, "encoding": encoding, "layer": layers}
    return themed(spec | {"height": 56 + 26 * len(rows)}, language)


def _quantity(field: str, title: str | None) -> Spec:
    return {"field": field, "type": "quantitative", "title": title}


def _tip(field: str, title: str) -> Spec:
    return _quantity(field, title) | {"format": _DIGITS}


def _over(x: Spec, rows: list[_Row], layers: list[Spec], title: str, language: Language) -> Spec:
    y = _quantity("value", title) | {
        "scale": {"zero": False, "nice": False, "padding": 18},
        "axis": {"minExtent": 56, "tickCount": 6},
    }
    spec = {"data": {"values": rows}, "encoding": {"x": x, "y": y}, "layer": layers}
    return themed(spec | {"height": _HEIGHT}, language)


def _numbered(count: int, axis: Spec) -> Spec:
    """The x of points that are numbered from 1."""
    scale = {"domain": [0.5, max(count, 1) + 0.5], "nice": False, "zero": False}
    return _quantity("x", None) | {"scale": scale, "axis": axis | {"grid": False}}


def _control_lines() -> list[Spec]:
    limits = [_stepped(limit, _DASHED | {"color": AMBER}) for limit in ("lower", "upper")]
    return [_stepped("centre", {"color": GREEN, "strokeWidth": 1.25}), *limits]


def _stepped(field: str, style: Spec) -> Spec:
    """A line that holds each point's own limit for the width of that point."""
    ends = [
        {"calculate": "[datum.x - 0.5, datum.x + 0.499]", "as": "ends"},
        {"flatten": ["ends"], "as": ["x"]},
        {"calculate": f"datum.{field}", "as": "value"},
    ]
    return {"transform": ends, "mark": {"type": "line", "interpolate": "step-after", **style}}


def _trace(tips: list[Spec], *, linked: bool) -> list[Spec]:
    """A point with a note stands out by its shape and its note, not by colour alone."""
    looks = {"color": (RED, BLUE), "shape": ("diamond", "circle"), "size": (130, 36)}
    encoding: Spec = {
        channel: {"condition": {"test": _BROKEN, "value": marked}, "value": plain}
        for channel, (marked, plain) in looks.items()
    }
    encoding |= {"tooltip": tips} | ({"href": {"field": "link"}} if linked else {})
    # Neighbours leave room for one character; the tooltip has the whole note.
    noted = [{"filter": _BROKEN}, {"calculate": "slice(datum.note, 0, 1)", "as": "sign"}]
    note = {"type": "text", "dy": -12, "color": RED, "fontWeight": "bold"}
    return [
        {"mark": {"type": "line", "color": BLUE, "strokeWidth": 1}},
        {"mark": {"type": "point", "filled": True, "opacity": 1}, "encoding": encoding},
        {"transform": noted, "mark": note, "encoding": {"text": {"field": "sign"}}},
    ]


def _bins(values: Sequence[float], limits: Sequence[float]) -> list[_Row]:
    """Each bin holds equally many of the gauge's steps, and no reading lies on an edge."""
    if not values:
        return []
    least = min(values)
    step = resolution(values) or (max((abs(x - least) for x in limits), default=0) or 1) / 20
    wanted = min(_MOST_BINS, math.ceil(math.sqrt(len(values))) + 2)
    steps = math.ceil((round((max(values) - least) / step) + 1) / wanted)
    counts = Counter(round((value - least) / step) // steps for value in values)
    start, width = least - step / 2, steps * step
    return [
        {"x": start + place * width, "end": start + (place + 1) * width, "count": count}
        for place, count in sorted(counts.items())
    ]
