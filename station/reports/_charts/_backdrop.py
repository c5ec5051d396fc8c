"""The background of a control chart: dates, lots, tolerance, and what happened when."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum, auto
from itertools import groupby

from station.language import Language
from station.model import Size, term
from station.reports._charts._theme import GREY, INK, RED, VIOLET, Spec, text_mark

_DATES, _LEAST_NAMED_SHARE = 6, 0.06
_FREE: Spec = {"y": None}


class Happened(StrEnum):
    ZERO = auto()
    TOOL = auto()
    ALARM = auto()


_LOOKS = {
    Happened.ZERO: (term("New zero"), "triangle-up", VIOLET),
    Happened.TOOL: (term("New tooling or calibration"), "square", INK),
    Happened.ALARM: (term("Alarm"), "triangle-down", RED),
}


@dataclass(frozen=True)
class Beside:
    """What was read, to stand in brackets beside each size on an axis."""

    label: str
    size: Size

    def axis(self, title: str) -> Spec:
        read = f"(datum.value - {self.size.at_nought_mm}) / {self.size.gain}"
        text = f"datum.label + '  (' + format({read}, '+.3f') + ')'"
        return {"title": f"{title} ({self.label})", "labelExpr": text, "tickCount": 6}


@dataclass(frozen=True)
class Backdrop:
    """`times` and `lots` have an item for each point. `marks` are links, by point and kind.

    The chart that `leads` is the tall one, and names the lots.
    """

    times: Sequence[datetime] = ()
    lots: Sequence[str] = ()
    marks: Mapping[tuple[int, Happened], str] = field(default_factory=dict)
    lower: float | None = None
    upper: float | None = None
    leads: bool = False
    beside: Beside | None = None

    def about(self, number: int, language: Language) -> dict[str, str]:
        if not self.times:
            return {}
        return {"time": language.time(self.times[number - 1]), "lot": self.lots[number - 1]}

    def tips(self, language: Language) -> list[Spec]:
        _ = language.text
        tips = [{"field": "time", "title": _("Time")}, {"field": "lot", "title": _("Lot")}]
        return tips if self.times else []

    def axis(self, language: Language) -> Spec | None:
        if not self.times:
            return None
        step = math.ceil(len(self.times) / _DATES)
        numbers = range(1 + step // 2, len(self.times) + 1, step)
        labels = [[language.day(t), f"{t:%H:%M}"] for t in (self.times[n - 1] for n in numbers)]
        lookup = f"{json.dumps(labels)}[(datum.value - {numbers.start}) / {step}]"
        return {"values": list(numbers), "labelExpr": lookup, "labelFlush": False}

    def layers(self, language: Language) -> Iterator[Spec]:
        yield from self._lots()
        yield from tolerance_lines(self.lower, self.upper, language)
        if self.marks:
            yield self._marks(language)

    def _lots(self) -> Iterator[Spec]:
        rows, start = [], 0.5
        for name, run in groupby(self.lots):
            count = len(list(run))
            share = count / len(self.lots)
            named = self.leads and share >= _LEAST_NAMED_SHARE
            rows.append({"x": start, "name": name if named else "", "share": share})
            start += count
        line = {"type": "rule", "color": GREY, "strokeDash": [2, 3]}
        room = {"expr": "width * datum.share - 8"}
        label = text_mark(INK, align="left", dx=4, y=-8, limit=room)
        if rows[1:]:
            yield {"data": {"values": rows[1:]}, "mark": line, "encoding": _FREE}
        if rows and self.leads:
            text = _FREE | {"text": {"field": "name"}}
            yield {"data": {"values": rows}, "mark": label, "encoding": text}

    def _marks(self, language: Language) -> Spec:
        kinds = [kind for kind in Happened if any(key[1] is kind for key in self.marks)]
        names = [language.text(_LOOKS[kind][0]) for kind in kinds]
        rows = [
            {"x": number, "kind": names[kinds.index(kind)], "link": link, "top": kind == "alarm"}
            for (number, kind), link in self.marks.items()
        ]
        legend = {"orient": "bottom", "title": None, "labelFontSize": 12, "labelLimit": 300}
        looks = {
            channel: {
                "field": "kind",
                "scale": {"domain": names, "range": [_LOOKS[kind][place] for kind in kinds]},
                "legend": legend,
            }
            for place, channel in ((1, "shape"), (2, "fill"))
        }
        place = {"expr": "datum.top ? 6 : height - 6"}
        mark = {"type": "point", "size": 110, "opacity": 1, "strokeWidth": 0, "y": place}
        told = {"tooltip": {"field": "kind"}, "href": {"field": "link"}}
        return {"data": {"values": rows}, "mark": mark, "encoding": _FREE | looks | told}


def tolerance_lines(lower: float | None, upper: float | None, language: Language) -> Iterator[Spec]:
    _ = language.text
    for name, value, dy in ((_("Lower limit"), lower, 9), (_("Upper limit"), upper, -8)):
        if value is not None:
            told = round(value, 4)
            data = {"values": [{"value": value, "text": f"{name} {language.number(told)}"}]}
            y = {"y": {"field": "value", "type": "quantitative"}}
            line = {"type": "rule", "color": RED, "strokeWidth": 1.5}
            label = text_mark(RED, align="left", dx=4, dy=dy)
            text = {"x": {"value": 0}, "text": {"field": "text"}}
            yield {"data": data, "mark": line, "encoding": y | {"x": None}}
            yield {"data": data, "mark": label, "encoding": y | text}
