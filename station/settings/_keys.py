"""The keys of station.toml as a form has them: each value is a text, and an empty one is unset."""

import re
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

from drivers import (
    PROTOCOL_NAMES,
    FrameProfile,
    FrameSettings,
    IndicatorProfile,
    IndicatorSettings,
    IoProfile,
    LoadCellProfile,
    ThermometerProfile,
)
from station.model import InputError, ambiguous_number, parse_number, say
from station.settings._environment import escaped
from station.settings._profiles import names
from station.settings._station import Settings

# What a form shows in place of a secret, and sends back to keep it.
SECRET = "••••••••"
UNKNOWN_KEY = say("unknown_key", "There is no such key.")
Kind = Literal["text", "number", "choice", "list", "ticks", "pairs", "table", "tables"]
# A text for each key, and more of these for each table.
Texts = dict[str, Any]

_PROFILES: dict[str, type[BaseModel]] = {
    "frame": FrameProfile,
    "load_cell": LoadCellProfile,
    "io": IoProfile,
    "indicators": IndicatorProfile,
    "thermometer": ThermometerProfile,
}
_WITH_CONTROL_CHARACTERS = ("request", "terminator")
_BETWEEN_PAIRS = re.compile(r"[;,](?=[^;,=]*=)")
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Key:
    """A text may have `choices` too, as hints. `tables` are named by the user, as gauges are.

    With `only_for`, it applies only if the first key of its table has one of those values.
    """

    name: str
    kind: Kind
    is_required: bool = False
    is_optional_table: bool = False
    is_secret: bool = False
    default: object = None
    choices: tuple[object, ...] = ()
    members: tuple["Key", ...] = ()
    only_for: tuple[str, ...] = ()

    def text_of(self, value: Any) -> Any:
        if self.kind == "tables":
            return {name: self._one.text_of(its) for name, its in value.items()}
        if self.kind == "table":
            return {x.name: x.text_of(value[x.name]) for x in self.members if x.name in value}
        if self.is_secret and value and not (self.name == "url" and value.startswith("sqlite:")):
            return SECRET
        if self.name in _WITH_CONTROL_CHARACTERS:
            return value.encode("unicode_escape").decode()
        if isinstance(value, dict):
            return "; ".join(f"{name} = {its}" for name, its in value.items())
        return "; ".join(map(str, value)) if isinstance(value, list | tuple) else _spelt(value)

    def value_of(self, text: str) -> object:
        """What the file gets. A page cannot name an environment variable, so none can be read."""
        text = escaped(text)
        items = [item.strip() for item in text.split(";") if item.strip()]
        if self.kind == "number":
            return self._number(text)
        if self.kind == "choice":
            return next((each for each in self.choices if _spelt(each) == text), text)
        if self.kind in ("list", "ticks"):
            return [word for item in items for word in item.replace(",", " ").split()]
        if self.kind == "pairs":
            return dict(map(_pair, _BETWEEN_PAIRS.split(text.strip("; "))))
        return _unescaped(text) if self.name in _WITH_CONTROL_CHARACTERS else text

    def member(self, name: str) -> "Key":
        for each in self.members if self.kind == "table" else [replace(self._one, name=name)]:
            if each.name == name:
                return each
        raise InputError(UNKNOWN_KEY)

    @property
    def choice_texts(self) -> list[str]:
        return list(map(_spelt, self.choices))

    @property
    def _one(self) -> "Key":
        return Key(self.name, "table", members=self.members)

    def _number(self, text: str) -> int | Decimal:
        if _LIKE_THOUSANDS.fullmatch(text) and not self.name.endswith("_mm"):
            raise InputError(ambiguous_number(text))
        number = parse_number(text)
        return int(number) if number.as_tuple().exponent == 0 else number


@cache
def every_key() -> Key:
    return Key("", "table", members=tuple(_members(Settings, "")))


def model_of(section: str) -> type[BaseModel]:
    return next(_models_in(Settings.model_fields[section].annotation))


def leaves(texts: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    """Each text with its dotted key."""
    for name, its in texts.items():
        if isinstance(its, dict):
            yield from leaves(its, f"{path}{name}.")
        else:
            yield path + name, its


def _members(model: type[BaseModel], section: str) -> Iterator[Key]:
    schema = model.model_json_schema()
    for name, field in model.model_fields.items():
        inner = next(_models_in(field.annotation), None)
        if inner:
            kind: Kind = "tables" if typing.get_origin(field.annotation) is dict else "table"
            members = tuple(_members(inner, section or name))
            yield Key(name, kind, is_optional_table=field.default is None, members=members)
            continue
        default = None if field.is_required() else field.default
        key = Key(name, "text", field.is_required(), is_secret=not field.repr, default=default)
        yield _refined(_by_its_type(key, schema["properties"][name]), model, section)


def _by_its_type(key: Key, schema: Mapping[str, Any]) -> Key:
    schema = {**schema, **schema.get("anyOf", [{}])[0]}
    if "enum" in schema or schema["type"] == "boolean":
        return replace(key, kind="choice", choices=tuple(schema.get("enum", (True, False))))
    if schema["type"] == "array":
        choices = tuple(schema["items"].get("enum", ()))
        return replace(key, kind="ticks" if choices else "list", choices=choices)
    kinds: dict[str, Kind] = {"integer": "number", "number": "number", "object": "pairs"}
    return replace(key, kind=kinds.get(schema["type"], "text"))


def _refined(key: Key, model: type[BaseModel], section: str) -> Key:
    """Adds the choices, defaults and conditions that the model's schema does not have."""
    if key.name == "profile":
        key = replace(key, choices=names(_PROFILES[section]))
    elif key.name == "protocol":
        key = replace(key, kind="choice", choices=PROTOCOL_NAMES)
    elif key.name == "shifts":
        minutes = typing.cast("dict[str, int]", key.default)
        key = replace(key, default={x: f"{m // 60:02}:{m % 60:02}" for x, m in minutes.items()})
    if model is FrameSettings:
        kinds = model.model_json_schema()["properties"]["kind"]["enum"]
        return replace(key, only_for=tuple(x for x in kinds if key.name in model.keys_of(x)))
    if model is IndicatorSettings:
        protocols = (x for x in PROTOCOL_NAMES if key.name in model.keys_of(x))
        return replace(key, only_for=tuple(protocols))
    return key


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    for each in (annotation, *typing.get_args(annotation)):
        if isinstance(each, type) and issubclass(each, BaseModel):
            yield each


def _spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _pair(item: str) -> tuple[str, str]:
    name, sign, value = item.partition("=")
    if not sign:
        raise InputError(say("bad_value", "Write each as a name, “=” and its value."))
    return name.strip(), value.strip()


def _unescaped(text: str) -> str:
    try:
        return text.encode("latin-1").decode("unicode_escape")
    except UnicodeError:
        problem = say(
            "bad_value", "Use Latin letters. Write other signs as codes, like {code}.", code=r"\x02"
        )
        raise InputError(problem) from None
