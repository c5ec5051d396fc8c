"""What differs between two versions of a document, in the reader's words."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from station.exchange import limits_text
from station.language import Language
from station.methods import METHODS, TOOLING_KINDS, parse_recipe, set_up
from station.model import Document, Recipe, Tooling
from station.web._presentation._labels import CHOICES, TOOLING_TITLES, label_of

# Maps a key, which is the same in both versions, to its label and its value.
_Lines = Mapping[str, tuple[str, str]]


class Change(NamedTuple):
    label: str
    old: str
    new: str


def changed_keys(old: Document, new: Document, language: Language) -> list[Change]:
    return _changes(dict(_keys(old.content, (), language)), dict(_keys(new.content, (), language)))


def changes_by(old: Document, new: Recipe | Tooling, language: Language) -> list[Change]:
    """What it would change, if it were stored."""
    content = new.model_dump(mode="json", exclude_none=True)
    return changed_keys(old, old.model_copy(update={"content": content}), language)


def changed_plan(old: Document, new: Document, language: Language) -> list[Change]:
    return _changes(dict(_plan(old, language)), dict(_plan(new, language)))


def _changes(old: _Lines, new: _Lines) -> list[Change]:
    absent = ("", "–")
    return [
        Change(label, old.get(key, absent)[1], new.get(key, absent)[1])
        for key, (label, _) in {**old, **new}.items()
        if old.get(key) != new.get(key)
    ]


def _keys(
    value: object, path: tuple[str, ...], language: Language
) -> Iterator[tuple[str, tuple[str, str]]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = {str(place): item for place, item in enumerate(value, 1)}
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _keys(member, (*path, key), language)
    elif value != []:
        yield ".".join(path), (_label(path, language), _spelled(path[-1], value, language))


def _label(path: tuple[str, ...], language: Language) -> str:
    return " · ".join(
        step if step.isdigit() else label_of(".".join(path[:depth]), language)
        for depth, step in enumerate(path, 1)
    )


def _spelled(key: str, value: object, language: Language) -> str:
    _ = language.text
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return "; ".join(_spelled(key, item, language) for item in value)
    text = str(value)
    if key in _text_keys():
        return text
    if key == "kind":
        return _(TOOLING_TITLES.get(text, text))
    return language.dated(language.working(_(CHOICES.get(text, text))))


@cache
def _text_keys() -> set[str]:
    """The keys that hold a user's own words. Numbers and dates are stored as text too."""
    keys: set[str] = set()
    for model in (*(method.recipe for method in METHODS.values()), *TOOLING_KINDS.values()):
        schema = model.model_json_schema()
        for table in (schema, *schema.get("$defs", {}).values()):
            keys |= {key for key, its in table.get("properties", {}).items() if _is_text(its)}
    return keys


def _is_text(schema: Mapping[str, Any]) -> bool:
    if "anyOf" in schema:
        return _is_text(schema["anyOf"][0])
    if "items" in schema:
        return _is_text(schema["items"])
    return schema.get("type") == "string" and not {"enum", "const", "format"} & schema.keys()


def _plan(recipe: Document, language: Language) -> Iterator[tuple[str, tuple[str, str]]]:
    _ = language.text
    plan = set_up(parse_recipe(recipe.content)).plan
    for figure in plan.figures:
        yield figure.key, (_(figure.label), f"{language.number(figure.value)} {_(figure.unit)}")
    for limit in plan.limits:
        unit = "" if limit.attribute else _(limit.unit)
        yield f"limit.{limit.name}", (_(limit.label), f"{limits_text(limit, language)} {unit}")
