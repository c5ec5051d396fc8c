"""Settings, recipes and tooling, as editors really save them."""

import re
import tomllib
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from station.exchange._in._text import decode, read_bytes
from station.exchange._in._workbook import is_workbook
from station.model import (
    DEEPEST,
    TOO_DEEP,
    TOO_MANY_DIGITS,
    InputError,
    ambiguous_number,
    printable,
    require_bounded,
    say,
)
from station.runtime.resources import shipped_examples

LARGEST_TOML = 256 * 1024

_Parsed = TypeVar("_Parsed")
_Parse = Callable[[dict[str, Any]], _Parsed]
# `key = 1,55` and `key = −0.5` are never valid TOML, so correcting them changes no valid file.
_TYPED_NUMBER = re.compile(
    r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)([+−–-]?)(\d+)(?:([.,])(\d+))?(?=[ \t]*(?:#|$))", re.MULTILINE
)
_SETS_A_KEY = re.compile(r"\b(?:id|method|kind)[ \t]*+=")
# The parser's time and memory grow with the square of a dotted key's length.
_LONG_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{DEEPEST}}}"""
)


def is_toml(name: str, data: bytes, encoding: str | None) -> bool:
    """Tell TOML from a part list: by the file's ending, or else by whether it sets a key."""
    ending = name.lower().rpartition(".")[2]
    if ending in ("toml", "csv", "tsv", "xlsx", "xls", "dfq", "dfd"):
        return ending == "toml"
    return not is_workbook(data) and bool(_SETS_A_KEY.search(decode(data, encoding)))


def read_toml(path: Path, parse: _Parse[_Parsed], encoding: str | None = None) -> _Parsed:
    """The parsed file; an error names the file before its cause."""
    try:
        return parse(parse_toml(decode(read_bytes(path, LARGEST_TOML), encoding)))
    except InputError as error:
        raise error.at(str(path)) from None


def read_utf8_toml(path: Path, parse: _Parse[_Parsed]) -> _Parsed:
    """As `read_toml`, for a file whose encoding the user has no way to state."""
    try:
        return read_toml(path, parse)
    except InputError as error:
        if error.message.code != "which_encoding":
            raise
        problem = say("not_text", "This is not text in UTF-8. Save it as UTF-8.")
        raise InputError(problem.at(str(path))) from None


def read_document(path: Path, parse: _Parse[_Parsed], encoding: str | None = None) -> _Parsed:
    """As `read_toml`, where `key = { from = "x" }` takes in another file, so that what is stored
    is whole. `x` is a path beside this file, or the name of one that we ship.
    """

    def parse_whole(content: dict[str, Any]) -> _Parsed:
        return parse({key: _included(value, path) for key, value in content.items()})

    return read_toml(path, parse_whole, encoding)


def _included(value: object, beside: Path) -> object:
    if not (isinstance(value, dict) and list(value) == ["from"]):
        return value
    ours = {path.stem: path for path in shipped_examples("*.toml")}
    name = printable(str(value["from"]))
    return read_utf8_toml(ours.get(name, beside.parent / name), dict)


def parse_toml(text: str) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise InputError(TOO_DEEP)
    try:
        content = tomllib.loads(strict_toml(text), parse_float=Decimal)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except (tomllib.TOMLDecodeError, InputError) as error:
        problem = say(
            "not_toml", "This is not valid TOML: {detail}. Correct that line.", detail=error
        )
        raise InputError(problem) from None
    except (ValueError, InvalidOperation):
        raise InputError(TOO_MANY_DIGITS) from None
    require_bounded(content)
    return content


def strict_toml(text: str) -> str:
    """With its numbers as TOML wants them."""
    return _TYPED_NUMBER.sub(_plain_number, text)


def _plain_number(match: re.Match[str]) -> str:
    key, sign, whole, mark, fraction = match.groups()
    name = key.strip("= \t")
    could_be_thousands = mark == "," and len(fraction) == 3 and whole.strip("0")
    if could_be_thousands and not name.endswith("_mm"):
        raise InputError(ambiguous_number(f"{whole},{fraction}").at(name))
    sign = "-" if sign in ("−", "–") else sign
    return f"{key}{sign}{whole}.{fraction}" if mark else f"{key}{sign}{whole}"
