"""A size with its tolerance, read as a drawing prints it."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple, Self

from station.model._message import InputError, say
from station.model._values import INCH_MM, parse_number, printable
from station.standards import MICROMETRE, iso286

_SPELLINGS = (
    (r"[−–‑]", "-"),
    (r"\+ ?/? ?-(?= ?[\d.,])", "±"),
    (r"^(?:[ØøΦφФф⌀∅]|dia\.?|R(?= ?[\d.,])) ?", ""),
    (r"(?i)\b(?:max|макс)\b\.?|не более|≤|<=", "≤"),
    (r"(?i)\b(?:min|мин)\b\.?|не менее|≥|>=", "≥"),
    (r"…|\.{2,3}|÷|\bto\b", "…"),
    (r"(?<=[+±-]) (?=[\d.,])", ""),
    # Cyrillic letters that look like a class's.
    *((rf"{theirs}(?=\d)", ours) for theirs, ours in zip("НКМРЕкре", "HKMPEkpe", strict=True)),
)
_UNIT = re.compile(r"(?<![a-zа-я]) ?(mm|мм|inch(?:es)?|in\b\.?|\"|″|µm|μm|um|мкм)", re.IGNORECASE)
_UNITS = dict.fromkeys(("mm", "мм"), "mm") | dict.fromkeys(("µm", "μm", "um", "мкм"), "µm")
_PLAIN = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_ANY = rf"[+-]?{_PLAIN}"
# A deviation has its sign, unless it is nought.
_DEVIATION = rf"(?:[+-]{_PLAIN}|(?<=[ /(])0(?:[.,]0+)?)"
_DEVIATIONS = rf"\(? ?(?:±({_PLAIN})|({_DEVIATION})(?: ?[/;]? ?({_DEVIATION}))?) ?\)?"
_TOLERANCED = re.compile(rf"({_ANY}) ?(?:(js|JS|Js|[A-Za-z])(1[0-8]|\d))? ?(?:{_DEVIATIONS})?")
# Not 30/-0.2, which is a size and its deviation to some.
_TWO_LIMITS = re.compile(rf"(?![\d.,]*[1-9][\d.,]* ?/ ?[+-])({_ANY}) ?[…/] ?({_ANY})")
_BOUNDS = re.compile(rf"(?:([≤≥]) ?({_ANY})|({_ANY}) ?([≤≥]))[ ;/]*|, ")
_LONGEST = 100
SIZE_OR_LIMITS = say("size_or_limits", "The size and the limits differ. Give only one of them.")
_DASH = say(
    "bad_size",
    "This could be two limits, or a size and its deviation. Write 1.48 … 1.50, or 0.5 0/-0.3.",
)
_UNREAD = say(
    "bad_size",
    "Write the size as the drawing has it: 30 -0.2, 8 ±0.05, 23 +0.075/+0.035, 12 H7, "
    "29.8 … 30, 0.02 max or 1.000 ±.002 in.",
)


class DrawnSize(NamedTuple):
    """A length is in mm, whatever `unit` its text named. That is empty if it named none."""

    lower: Decimal | None
    upper: Decimal | None
    nominal: Decimal | None = None
    unit: str = ""

    @classmethod
    def parse(cls, text: str) -> Self:
        text = " ".join(text.split())
        for spelling, plain in _SPELLINGS:
            text = re.sub(spelling, plain, text)
        units = [_UNITS.get(each.casefold(), "in") for each in _UNIT.findall(text)]
        text, unit = _UNIT.sub("", text).strip(), units[-1] if units else ""
        if len(set(units)) > 1 and units != ["mm", "µm"]:
            raise InputError(_UNREAD)
        # Micrometres after a nominal size are those of its deviations, as tables print them.
        scale = {"in": INCH_MM, "µm": MICROMETRE}.get(unit, Decimal(1))
        toleranced = _TOLERANCED.fullmatch(text)
        if toleranced:
            nominal = parse_number(toleranced[1]) * (INCH_MM if unit == "in" else 1)
            lower, upper = _deviations(toleranced, nominal, scale)
            return cls(nominal + lower, nominal + upper, nominal, unit)
        least, most = (None if each is None else each * scale for each in _limits(text))
        if least is not None and most is not None and least >= most:
            raise InputError(_UNREAD)
        return cls(least, most, None, unit)


def _deviations(found: re.Match[str], nominal: Decimal, scale: Decimal) -> tuple[Decimal, Decimal]:
    _nominal, letter, grade, either_way, one, other = found.groups()
    stated = None
    if either_way:
        stated = -parse_number(either_way) * scale, parse_number(either_way) * scale
    elif one:
        first, second = parse_number(one) * scale, parse_number(other or 0) * scale
        stated = min(first, second), max(first, second)
        if not other and -2 * first >= nominal:
            raise InputError(_DASH)
    if letter:
        stated = _of_a_class(nominal, letter, int(grade), stated, is_metric=scale != INCH_MM)
    if stated is None or stated[0] == stated[1]:
        raise InputError(
            say("no_tolerance", "This size has no tolerance. Add that of the drawing, like ±0.1.")
        )
    return stated


def _of_a_class(
    nominal: Decimal,
    letter: str,
    grade: int,
    stated: tuple[Decimal, Decimal] | None,
    *,
    is_metric: bool,
) -> tuple[Decimal, Decimal]:
    """A drawing may print the deviations beside the class. They must then be the class's."""
    name = printable(f"{letter}{grade}")
    letter = letter.upper() if letter == "Js" else letter
    tabled = iso286.deviations(nominal, letter, grade) if is_metric else None
    if tabled and stated and tabled != stated:
        problem = say(
            "class_differs",
            "{name} has the deviations {upper} and {lower} mm here. Give the class or the "
            "deviations, whichever is right.",
            name=name,
            lower=tabled[0],
            upper=tabled[1],
        )
        raise InputError(problem)
    found = tabled or stated
    # Whatever its grade, H begins at the nominal size, and h ends there.
    if found and ((letter == "H" and found[0]) or (letter == "h" and found[1])):
        raise InputError(_UNREAD)
    if found is None:
        problem = say(
            "unknown_class",
            "The class {name} is not known here for this size. Add its deviations.",
            name=name,
        )
        raise InputError(problem)
    return found


def _limits(text: str) -> tuple[Decimal | None, Decimal | None]:
    both = _TWO_LIMITS.fullmatch(text)
    if both:
        least, most = sorted(map(parse_number, both.groups()))
        return least, most
    bounds: dict[str, Decimal] = {}
    place = 0
    while place < len(text):
        found = _BOUNDS.match(text, place)
        sign = found and (found[1] or found[4])
        if not found or sign in bounds:
            raise InputError(_UNREAD)
        if sign:
            bounds[sign] = parse_number(found[2] or found[3])
        place = found.end()
    if not bounds:
        raise InputError(_UNREAD)
    return bounds.get("≥"), bounds.get("≤")


def size_in(content: Mapping[str, Any]) -> DrawnSize:
    try:
        return DrawnSize.parse(str(content["size"])[:_LONGEST])
    except InputError as error:
        raise error.at("size") from None


def with_limits(content: Mapping[str, Any], limits: Mapping[str, Decimal | None]) -> dict[str, Any]:
    """Adds the keys that its size gives. Any that it has already must say the same."""
    for key, limit in limits.items():
        if content.get(key) is not None and parse_number(content[key]) != limit:
            raise InputError(SIZE_OR_LIMITS.at("size"))
    return {**content, **{key: limit for key, limit in limits.items() if limit is not None}}
