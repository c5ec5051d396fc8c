"""Numbers and text as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from station.model._message import InputError, Message, say

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_SPELLINGS = str.maketrans({",": ".", "−": "-", "–": "-"})
_LARGEST = Decimal(10) ** 12
_LONGEST = 40
INCH_MM = Decimal("25.4")
# These turn the direction of writing, also of whatever follows them in the line.
REVERSING = re.compile("[\u202a-\u202e\u2066-\u2069]")

MISSING = say("missing_key", "This is missing. Add it.")


def parse_number(value: object) -> Decimal:
    """An exact number, with a decimal point or comma and either minus sign."""
    text = str(value).strip().translate(_SPELLINGS)
    if len(text) > _LONGEST or not _NUMBER.fullmatch(text) or abs(Decimal(text)) >= _LARGEST:
        raise InputError(
            say(
                "not_a_number",
                "“{value}” is not a number that can be used. Write it like 21.5 or 21,5.",
                value=printable(str(value)[:_LONGEST]),
            )
        )
    return Decimal(f"{Decimal(text):f}")


def ambiguous_number(value: object) -> Message:
    return say(
        "ambiguous_number",
        "{value} can be read in two ways. Write it with a point, or with no separator.",
        value=value,
    )


def not_a_choice(choices: Iterable[str]) -> Message:
    return say("not_a_choice", "Choose one of {choices}.", choices=", ".join(choices))


def printable(text: str) -> str:
    """The text with whatever cannot be stored or printed spelled as an escape."""
    return "".join(char if char.isprintable() else _escaped(char) for char in text)


def _escaped(char: str) -> str:
    return " " if unicodedata.category(char) == "Zs" else ascii(char)[1:-1]


def _line(text: str) -> str:
    if any(unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") for char in text.strip()):
        raise InputError(say("control_character", "Remove the line break or control character."))
    return unicodedata.normalize("NFC", text.strip())


def _filled(text: str) -> str:
    if not text:
        raise InputError(say("empty", "This may not be empty."))
    return text


def _plain_date(value: object) -> object:
    # pydantic would take a bare number for seconds since 1970.
    if isinstance(value, date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise InputError(say("not_a_date", "Write the date like 2030-06-30."))


def require_order(lower_key: str, lower: Decimal, upper_key: str, upper: Decimal) -> None:
    if lower >= upper:
        raise InputError(
            say(
                "limits_swapped",
                "{lower_key} ({lower}) must be below {upper_key} ({upper}). Are they swapped?",
                lower_key=lower_key,
                lower=lower,
                upper_key=upper_key,
                upper=upper,
            )
        )


def names_in(given: object) -> object:
    """Split the text of a field or cell into names. At semicolons, as a name may have a comma."""
    if isinstance(given, str):
        return [name.strip() for name in given.split(";") if name.strip()]
    return given


def in_order(name: str) -> list[str | int]:
    """A sort key by which L9 comes before L10, in any letter case."""
    pieces = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def now() -> datetime:
    """The time with this PC's offset, so that a record keeps its local date."""
    return datetime.now(UTC).astimezone()


def trimmed(value: Decimal, places: int = 4) -> Decimal:
    """A derived figure for reading: rounded, with no trailing zeros."""
    return Decimal(f"{round(value, places).normalize() + 0:f}")


Number = Annotated[Decimal, BeforeValidator(parse_number)]
Positive = Annotated[Decimal, Field(gt=0), BeforeValidator(parse_number)]
NotNegative = Annotated[Decimal, Field(ge=0), BeforeValidator(parse_number)]
Day = Annotated[date, BeforeValidator(_plain_date)]
Name = Annotated[str, Field(max_length=64), AfterValidator(_line), AfterValidator(_filled)]
Line = Annotated[str, Field(max_length=500), AfterValidator(_line), AfterValidator(_filled)]
# A name that may be written as a bare number, as a revision or a grade often is.
Numbered = Annotated[Name, BeforeValidator(lambda x: str(x) if type(x) is int else x)]


def _station_name(name: str) -> str:
    # It goes into MQTT topics and file names.
    if not all(char.isalnum() or char in "-_." for char in name):
        raise InputError(say("station_name", "Use only letters, digits, “-”, “_” and “.”."))
    return name


StationName = Annotated[Name, AfterValidator(_station_name)]
