"""`${NAME}` in the settings, so that secrets can stay out of the file."""

import os
import re
from typing import Any
from urllib.parse import quote

from station.model import InputError, say

_REFERENCE = re.compile(r"\$\$\{|\$\{([A-Za-z_][A-Za-z0-9_]*)\}")


def expanded(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    return {key: _value(value, f"{prefix}{key}") for key, value in table.items()}


def escaped(text: str) -> str:
    """The text in which `expanded` finds no variable. What is escaped already stays so."""
    return _REFERENCE.sub(lambda match: "$" * bool(match[1]) + match[0], text)


def variable(name: str) -> str:
    value = os.environ.get(name)
    if value:
        return value
    raise InputError(
        say("no_variable", "The environment has no {name}. Set it, and try again.", name=name)
    )


def _value(value: object, key: str) -> object:
    if isinstance(value, dict):
        return expanded(value, f"{key}.")
    if isinstance(value, list):
        return [_value(item, key) for item in value]
    try:
        return _text(value, is_url=key.endswith("url")) if isinstance(value, str) else value
    except InputError as error:
        raise error.at(key) from None


def _text(text: str, *, is_url: bool) -> str:
    def replacement(match: re.Match[str]) -> str:
        if match[1] is None:
            return "${"
        before, after = text[: match.start()], text[match.end() :]
        # Among a url's user, password and options, “@”, “/” and “%” would be read as syntax.
        escape = is_url and "://" in before and ("@" in after or "?" in before)
        return quote(os.fsencode(variable(match[1])), safe="") if escape else variable(match[1])

    return _REFERENCE.sub(replacement, text)
