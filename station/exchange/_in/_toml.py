"""Settings, recipes and tooling, as editors really save them."""

import re
import tomllib
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from station._resources import shipped_examples
from station.exchange._in._text import decode, read_bytes
from station.model import InputError, printable, say

LARGEST_TOML = 256 * 1024

_Parsed = TypeVar("_Parsed")
# `key = 1,55` and `key = −0.5` are never valid TOML, so mending them changes no valid file.
_TYPED_NUMBER = re.compile(
    r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)([+−–-]?)(\d+)(?:([.,])(\d+))?(?=[ \t]*(?:#|$))", re.MULTILINE
)


def read_toml(path: Path, parse: Callable[[dict[str, Any]], _Parsed]) -> _Parsed:
    """The parsed file; an error names the file before its cause."""
    try:
        return parse(parse_toml(decode(read_bytes(path, LARGEST_TOML))))
    except InputError as error:
        raise error.at(str(path)) from None


def read_document(path: Path, parse: Callable[[dict[str, Any]], _Parsed]) -> _Parsed:
    """As `read_toml`, where `key = { from = "x" }` takes in another file, so that what is stored
    is whole. `x` is a path beside this file, or the name of one that we ship.
    """
    return read_toml(
        path, lambda content: parse({k: _included(v, path) for k, v in content.items()})
    )


def _included(value: object, beside: Path) -> object:
    if not (isinstance(value, dict) and list(value) == ["from"]):
        return value
    ours = {path.stem: path for path in shipped_examples("*.toml")}
    name = printable(str(value["from"]))
    return read_toml(ours.get(name, beside.parent / name), dict)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_TYPED_NUMBER.sub(_plain_number, text), parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        problem = say("not_toml", "This is not valid TOML: {detail}. Mend that line.", detail=error)
        raise InputError(problem) from None


def _plain_number(match: re.Match[str]) -> str:
    key, sign, whole, mark, fraction = match.groups()
    if mark == "," and len(fraction) == 3 and int(whole) and not key.strip("= \t").endswith("_mm"):
        raise InputError(
            say(
                "ambiguous_number",
                "{value} can be read in two ways. Write it with a point, or with no separator.",
                value=f"{whole},{fraction}",
            ).at(key.strip("= \t"))
        )
    sign = "-" if sign in ("−", "–") else sign
    return f"{key}{sign}{whole}.{fraction}" if mark else f"{key}{sign}{whole}"
