"""A row of a list, laid over what is stored under its id."""

import re
from contextlib import suppress
from copy import deepcopy
from typing import Any

from station.model import InputError, Recipe, parse_number, size_in

_Content = dict[str, Any]
_LIMITS = re.compile(r"(?:upper|lower)_deviation_mm|(?:inside|wall|spread)_m(?:in|ax)_mm")
_DIAMETER = "outside_diameter_mm"
_WORKED_OUT = {"bore_mm": "wall_thickness_mm", "lining_mm": "steel_thickness_mm"}


def over(stored: _Content | None, given: _Content) -> _Content:
    """Keep what the row does not give, except keys that follow from those that it changes."""
    if not stored or stored.get("kind") != given.get("kind", stored.get("kind")):
        return given
    content = deepcopy(stored)
    if stored.get("method") != given.get("method", stored.get("method")):
        content = {key: its for key, its in content.items() if key in Recipe.model_fields}
    for key in _outdated(content.get("part", {}), given.get("part", {})):
        content["part"].pop(key, None)
    is_timed = all(key in given or key in stored for key in ("calibrated_on", "interval_months"))
    if is_timed and any(_differs(stored, given, x) for x in ("calibrated_on", "interval_months")):
        del content["calibration_due"]
    for key, value in given.items():
        is_a_table = isinstance(value, dict) and isinstance(content.get(key), dict)
        content[key] = content[key] | value if is_a_table else value
    return content


def _outdated(part: _Content, new: _Content) -> list[str]:
    keys = [its for key, its in _WORKED_OUT.items() if key in new and its in part]
    limits = [key for key in part if _LIMITS.fullmatch(key)]
    # Only a size with deviations is of the outside diameter.
    of_the_size = [*limits, _DIAMETER] if "upper_deviation_mm" in part else limits
    if "size" in new:
        return keys + (of_the_size if _has_a_nominal(new) else limits)
    has_changed = any(_differs(part, new, key) for key in of_the_size)
    return [*keys, "size"] if has_changed else keys


def _has_a_nominal(part: _Content) -> bool:
    with suppress(InputError):
        return size_in(part).nominal is not None
    return False


def _differs(stored: _Content, given: _Content, key: str) -> bool:
    if key not in given or str(given[key]) == str(stored.get(key)):
        return False
    with suppress(InputError):
        return parse_number(given[key]) != parse_number(stored.get(key))
    return True
