"""The editor's fields, worked out from a model's JSON schema."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from station.assembly import shipped_schemes
from station.language import Language
from station.model import Recipe, Scheme, size_in
from station.web._presentation._labels import choice_of, label_of
from station.web._presentation._sizes import GIVEN_BY_SIZE, size_of

_Schema = Mapping[str, Any]
# The page's address chooses these, and with them the model.
_CHOSEN = ("method", "kind")
_MOST_TICKS = 12
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Option:
    value: str  # JSON
    text: str
    chosen: bool


@dataclass(frozen=True)
class Field:
    """A control. A group or a list of rows has `fields`; the last row is a blank to copy."""

    key: str
    label: str
    required: bool
    control: str = "text"
    value: str = ""
    default: str = ""
    options: tuple[Option, ...] = ()
    fields: tuple["Field", ...] = ()


def fields_of(
    model: type[BaseModel],
    content: Mapping[str, Any],
    language: Language,
    *,
    own_scheme: bool = False,
) -> tuple[Field, ...]:
    """A scheme is chosen from a list, or with `own_scheme` typed in."""
    schema = model.model_json_schema()
    fields = _Form(schema.get("$defs", {}), language, own_scheme).members("", schema, content)
    asked = (field for field in fields if field.key not in _CHOSEN)
    # The method's own groups come before those that every recipe has.
    return tuple(sorted(asked, key=_is_common_optional_group))


def _is_common_optional_group(field: Field) -> bool:
    return bool(field.fields) and field.key in Recipe.model_fields and not field.required


def _has_deviations(members: _Schema) -> bool:
    return "upper_deviation_mm" in members or "upper_deviation" in members


def _has_a_nominal(content: _Schema) -> bool:
    return size_in(content).nominal is not None


@dataclass(frozen=True)
class _Form:
    definitions: Mapping[str, _Schema]
    language: Language
    own_scheme: bool

    def members(self, prefix: str, schema: _Schema, content: _Schema) -> tuple[Field, ...]:
        required = schema.get("required", ())
        members = dict(schema["properties"])
        if "size" in members:
            content = {**content, "size": size_of(content)}
            # A size with deviations gives the diameter too, and a label gives its key.
            given = {"name", "outside_diameter_mm"} if _has_deviations(members) else set()
            required = {*required, *(["size"] if GIVEN_BY_SIZE & set(required) else [])} - given
            if "upper_deviation_mm" in members and content["size"] and _has_a_nominal(content):
                content["outside_diameter_mm"] = None
            members = {key: its for key, its in members.items() if key not in GIVEN_BY_SIZE}
        return tuple(
            self._field(prefix + key, self._plain(member), content.get(key), key in required)
            for key, member in members.items()
        )

    def _plain(self, schema: _Schema) -> _Schema:
        """Gives the schema with `$ref` resolved and `anyOf` reduced to its first choice."""
        rest = {key: value for key, value in schema.items() if key not in ("$ref", "anyOf")}
        if "$ref" in schema:
            return {**rest, **self.definitions[schema["$ref"].rpartition("/")[2]]}
        return {**rest, **self._plain(schema["anyOf"][0])} if "anyOf" in schema else schema

    def _field(self, path: str, schema: _Schema, value: Any, required: bool) -> Field:
        field = Field(path.rpartition(".")[2], label_of(path, self.language), required)
        kind, default = schema.get("type"), schema.get("default")
        shown = default if value is None else value
        if kind == "object" and schema.get("title") == Scheme.__name__:
            if not self.own_scheme:
                return replace(field, control="choice", options=self._schemes(value))
            typed = {k: v for k, v in schema["properties"].items() if k != "matrix"}
            schema = {**schema, "properties": typed}
        if "properties" in schema:
            members = self.members(f"{path}.", schema, value or {})
            return replace(field, control="group", fields=members)
        if kind == "array":
            return self._list(field, path, self._plain(schema.get("items", {})), shown or [])
        if kind == "boolean":
            return replace(field, control="tick", value="yes" if shown else "")
        if "enum" in schema:
            options = self._options(path, schema["enum"], [shown])
            blank = (Option("", "", shown is None),) if default is None else ()
            return replace(field, control="choice", options=blank + options)
        control = "number" if kind in ("number", "integer") else schema.get("format", "text")
        value = self._typed(value, control, is_ambiguous=not path.endswith("_mm"))
        default = self._typed(default, control)
        return replace(field, control=control, value=value, default=default)

    def _list(self, field: Field, path: str, item: _Schema, values: list[Any]) -> Field:
        if "properties" in item:
            rows = tuple(self._field(path, item, row, True) for row in (*values, None))
            return replace(field, control="rows", fields=rows)
        span = range(item.get("minimum", 0), item.get("maximum", _MOST_TICKS) + 1)
        choices = item.get("enum")
        if not choices and item.get("type") == "integer" and len(span) <= _MOST_TICKS:
            choices = list(span)
        if choices:
            return replace(field, control="ticks", options=self._options(path, choices, values))
        typed = ("+".join(each) if isinstance(each, list) else str(each) for each in values)
        return replace(field, control="list", value="; ".join(typed))

    def _options(self, path: str, values: list[Any], chosen: list[Any]) -> tuple[Option, ...]:
        return tuple(
            Option(json.dumps(v), choice_of(path, v, self.language), v in chosen) for v in values
        )

    def _schemes(self, stored: _Schema | None) -> tuple[Option, ...]:
        shipped = (Option(json.dumps({"from": name}), name, False) for name in shipped_schemes())
        if not stored:
            return Option("", "", True), *shipped
        _ = self.language.text
        return Option(json.dumps(stored), _("Keep {name}", name=stored["id"]), True), *shipped

    def _typed(self, value: object, control: str, *, is_ambiguous: bool = False) -> str:
        if value is None:
            return ""
        if control != "number":
            return str(value)
        # A comma before three digits could be taken for a thousands separator.
        text = self.language.number(Decimal(str(value)))
        return text + "0" if is_ambiguous and _LIKE_THOUSANDS.fullmatch(text) else text
