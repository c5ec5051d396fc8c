"""The families of methods, of which a plant may hide those that it does not use."""

from collections.abc import Collection
from typing import Any

from station.methods import METHODS, Method
from station.model import MethodFamily, term
from station.web._presentation._labels import TOOLING_TITLES

FAMILIES: dict[MethodFamily, str] = {
    "bushes": term("Wrapped bushes"),
    "half-bearings": term("Half bearings"),
    "marine": term("Marine shells"),
    "assembly": term("Selective assembly"),
    "inspection": term("Inspection plans"),
}
# By the first word of a method's name.
_FAMILY_OF = dict(
    zip(("iso3547", "iso3548", "rd31", "iso13778", "inspection"), FAMILIES, strict=True)
)


def offered_methods(hidden: Collection[MethodFamily]) -> list[Method[Any, Any]]:
    current = (each for each in METHODS.values() if not each.replaced_by)
    return [each for each in current if _FAMILY_OF.get(each.name.partition("-")[0]) not in hidden]


def offered_tooling(hidden: Collection[MethodFamily]) -> dict[str, str]:
    """The titles of its kinds. Devices and check standards belong to no family."""
    of_any = {each.tooling_kind for each in METHODS.values()}
    unused = of_any - {each.tooling_kind for each in offered_methods(hidden)}
    return {kind: title for kind, title in TOOLING_TITLES.items() if kind not in unused}
