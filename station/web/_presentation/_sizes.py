"""The editor has one field for a size, whatever keys its limits are stored under."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

_OF_A_CHARACTERISTIC = ("lower", "upper", "nominal", "lower_deviation", "upper_deviation")
_DEVIATIONS = ("lower_deviation_mm", "upper_deviation_mm")
_LIMITS = [(f"{name}_min_mm", f"{name}_max_mm") for name in ("inside", "wall", "spread")]
# Where a table has `size`, these of its keys are not asked for.
GIVEN_BY_SIZE = {*_OF_A_CHARACTERISTIC, *_DEVIATIONS, *(key for pair in _LIMITS for key in pair)}


def size_of(table: Mapping[str, Any]) -> str | None:
    """As it was typed, or else written out from its limits."""
    if table.get("size"):
        return str(table["size"])
    if "nominal" in table:
        deviations = table.get("lower_deviation"), table.get("upper_deviation")
        return _with_deviations(table["nominal"], *deviations)
    if _DEVIATIONS[0] in table:
        return _with_deviations(table["outside_diameter_mm"], *map(table.get, _DEVIATIONS))
    for keys in (("lower", "upper"), *_LIMITS):
        lower, upper = map(table.get, keys)
        if lower is not None or upper is not None:
            if lower is None or upper is None:
                return f"{upper} max" if lower is None else f"{lower} min"
            return f"{lower} … {upper}"
    return None


def _with_deviations(nominal: str, lower: str | None, upper: str | None) -> str:
    """A question mark stands for a deviation that was never given, and cannot be saved."""
    signed = (f"{Decimal(each):+f}" if each is not None else "?" for each in (upper, lower))
    return f"{nominal} {'/'.join(signed)}"
