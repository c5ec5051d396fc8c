"""A cycle's force and readings against time."""

from collections.abc import Iterator
from typing import Any

from station.language import Language
from station.model import Evidence, Load, Series, term
from station.reports._charts._theme import BLUE, GREEN, Spec, themed


def force_chart(evidence: Evidence, load: Load, language: Language) -> Spec:
    _ = language.text
    points = [
        {"s": sample.ms / 1000, "value": float(sample.force_n), "take": number}
        for number, step_result in enumerate(evidence.results)
        for sample in (step_result.stroke.trace if step_result.stroke else ())
    ]
    lowest, highest = map(float, load.band_n)
    band = {
        "data": {"values": [{"low": lowest, "high": highest}]},
        "mark": {"type": "rect", "color": GREEN, "opacity": 0.35},
        "encoding": {"y": {"field": "low", "type": "quantitative"}, "y2": {"field": "high"}},
    }
    line = _against_time(points, evidence, _("Force, N"), language)
    return themed({"height": 160, "layer": [band, line]}, language)


def gap_chart(evidence: Evidence, language: Language) -> Spec:
    _ = language.text
    points = [
        point | {"take": f"{number} {series.name}"}
        for number, step_result in enumerate(evidence.results)
        for series in step_result.series
        for point in _readings(series)
    ]
    line = _against_time(points, evidence, _("Indicator, mm"), language)
    line["encoding"]["y"]["scale"] = {"zero": False}
    held = line | {
        "transform": [{"filter": {"field": "held", "equal": True}}],
        "mark": {"type": "point", "filled": True, "color": GREEN, "opacity": 1, "tooltip": True},
    }
    return themed({"height": 160, "layer": [line, held]}, language)


def _readings(series: Series) -> Iterator[dict[str, Any]]:
    for phase in (series.before, series.held, series.after):
        held = phase is series.held
        for reading in phase:
            if reading.mm is not None:
                yield {"s": reading.answered_ms / 1000, "value": float(reading.mm), "held": held}


def _against_time(
    points: list[dict[str, Any]], evidence: Evidence, title: str, language: Language
) -> Spec:
    time = {"field": "s", "type": "quantitative", "title": language.text(term("Time, s"))}
    return {
        "data": {"values": points},
        "mark": {"type": "line", "color": BLUE, "strokeWidth": 1.5, "tooltip": True},
        "encoding": {
            "x": time | {"scale": {"domain": [0, _duration_s(evidence)]}},
            "y": {
                "field": "value",
                "type": "quantitative",
                "title": title,
                "axis": {"minExtent": 48},
            },
            "detail": {"field": "take"},
        },
    }


def _duration_s(evidence: Evidence) -> float:
    moments = []
    for step_result in evidence.results:
        if step_result.stroke:
            moments += [sample.ms for sample in step_result.stroke.trace]
        for series in step_result.series:
            moments += [reading.answered_ms for reading in series.held + series.after]
    return max(moments, default=1000) / 1000
