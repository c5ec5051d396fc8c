"""Turns pydantic's findings into sentences that name the key and the remedy."""

import difflib
import typing
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from station.model._message import InputError, Message, StationError, say
from station.model._values import MISSING, not_a_choice, printable

Model = TypeVar("Model", bound=BaseModel)
Finding = Mapping[str, Any]
_MOST_FINDINGS = 20

_LIMIT_KEYS = ("gt", "ge", "lt", "le", "min_length", "max_length")
_PLAIN = {
    "missing": MISSING,
    "string_too_short": say("empty", "This may not be empty."),
    "string_pattern_mismatch": say(
        "bad_value", "This has a character that it may not have, or is too long."
    ),
    **dict.fromkeys(
        ("int_parsing", "int_type", "int_from_float"), say("bad_value", "Give a whole number.")
    ),
    **dict.fromkeys(("float_parsing", "float_type"), say("bad_value", "Give a number.")),
    **dict.fromkeys(("bool_parsing", "bool_type"), say("bad_value", "Write yes or no.")),
    "string_type": say("bad_value", "Give a text, in quotation marks in a file."),
    **dict.fromkeys(("tuple_type", "list_type"), say("bad_value", "Give a list.")),
    **dict.fromkeys(("model_type", "dict_type"), say("bad_value", "Give a table of keys.")),
    **dict.fromkeys(
        ("date_from_datetime_parsing", "date_parsing", "date_from_datetime_inexact"),
        say("not_a_date", "Write the date like 2030-06-30."),
    ),
}


def validated(model: type[Model], data: object) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        findings = error.errors()
        # A misspelt key is also a missing one; the misspelling is the more useful of the two.
        misspelt = {each["loc"][:-1] for each in findings if each["type"] == "extra_forbidden"}
        useful = [f for f in findings if f["type"] != "missing" or f["loc"][:-1] not in misspelt]
        raise InputError(*(explain(each, model) for each in useful[:_MOST_FINDINGS])) from None


def explain(finding: Finding, model: type[BaseModel] | None = None) -> Message:
    """The sentence for one finding, led by the key that it is about."""
    key = printable(".".join(map(str, finding["loc"])))
    context = finding.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, StationError):
        message = cause.message
    elif finding["type"] == "extra_forbidden":
        return _unknown_key(key, finding["loc"], model)
    else:
        message = _problem(finding["type"], context, finding["msg"])
    return message.at(key) if key else message


def suggest(name: str, known: Sequence[str]) -> str | None:
    matches = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.5)
    return matches[0] if matches else None


def _problem(kind: str, context: Mapping[str, Any], detail: str) -> Message:
    if kind in ("enum", "literal_error"):
        return not_a_choice(context["expected"].split(" or "))
    limit = next((context[key] for key in _LIMIT_KEYS if key in context), None)
    beyond = {
        "greater_than": say("too_small", "This must be more than {limit}.", limit=limit),
        "greater_than_equal": say("too_small", "This must be at least {limit}.", limit=limit),
        "less_than": say("too_large", "This must be less than {limit}.", limit=limit),
        "less_than_equal": say("too_large", "This must be at most {limit}.", limit=limit),
        "string_too_long": say("too_long", "Use at most {limit} characters.", limit=limit),
        "too_short": say("bad_value", "Give at least {limit}.", limit=limit),
        "too_long": say("bad_value", "Give at most {limit}.", limit=limit),
    }
    known = _PLAIN | beyond
    if kind in known:
        return known[kind]
    detail = printable(detail.removeprefix("Value error, ").rstrip("."))
    return say("bad_value", "This cannot be used: {detail}.", detail=detail)


def _unknown_key(key: str, path: Sequence[str | int], model: type[BaseModel] | None) -> Message:
    known = _keys_at(model, path[:-1]) if model else []
    nearest = suggest(str(path[-1]), known)
    if nearest:
        return say("unknown_key", "Unknown key {key}. Did you mean {near}?", key=key, near=nearest)
    return say("unknown_key", "Unknown key {key}. Remove it, or correct its spelling.", key=key)


def _keys_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    # Steps that are no field are list positions or the names in a table of tables.
    for step in path:
        if step in model.model_fields:
            model = next(_models_in(model.model_fields[str(step)].annotation), model)
    return list(model.model_fields)


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models_in(argument)
