"""The colours and settings that all charts share."""

from typing import Any

from station.language import Language

Spec = dict[str, Any]

INK, BLUE, GREEN, RED = "#1b2430", "#1d5fbf", "#137a3a", "#c0261c"
AMBER, VIOLET, GREY, PALE_BLUE = "#a86200", "#6b3fc4", "#566170", "#9dbbe8"


def text_mark(colour: str, **placing: object) -> Spec:
    return {"type": "text", "color": colour, "fontSize": 12, **placing}


def themed(spec: Spec, language: Language) -> Spec:
    numbers = {
        "decimal": language.decimal_mark,
        "thousands": "",
        "grouping": [3],
        "currency": ["", ""],
    }
    config = {
        "locale": {"number": numbers},
        "view": {"stroke": None},
        "axis": {"labelFontSize": 12, "titleFontSize": 12, "gridColor": "#e6e9ee"},
    }
    # Fitting the height too would flatten a chart whose axis has a long title.
    fitted = {"type": "fit-x", "contains": "padding"}
    return {"width": "container", "autosize": fitted, "config": config} | spec
