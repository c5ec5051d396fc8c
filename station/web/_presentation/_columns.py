"""The columns that a list of recipes or of tooling can have, with their labels."""

from collections.abc import Iterator
from functools import cache
from typing import get_args

from pydantic import BaseModel

from station.exchange import folded
from station.language import LANGUAGES, Language
from station.methods import METHODS, TOOLING_KINDS
from station.model import DocumentKind
from station.standards import Material
from station.web._presentation._labels import choice_of, label_of

_FIRST = ("id", "method", "name", "drawing_number", "size", "bore_mm", "lining_mm")
_NO_CELLS = ("characteristics", "scheme")


def columns_of(kind: DocumentKind, language: Language) -> dict[str, str]:
    """A key of [part] is bare; those of other tables are dotted."""
    is_tooling = kind is DocumentKind.TOOLING
    models = TOOLING_KINDS.values() if is_tooling else [each.recipe for each in METHODS.values()]
    keys = [*(() if is_tooling else _FIRST), *(key for model in models for key in _keys(model))]
    labels = {}
    for key in keys:
        table = key.rpartition(".")[0]
        label = label_of(key, language)
        labels[key] = f"{label_of(table, language)}: {label}" if table else label
    return labels


def materials_in(language: Language) -> dict[str, str]:
    return {each.value: choice_of("part.material", each.value, language) for each in Material}


@cache
def keys_by_heading(kind: DocumentKind) -> dict[str, str]:
    found = {key: key for key in columns_of(kind, LANGUAGES["en"])}
    for language in LANGUAGES.values():
        for key, label in columns_of(kind, language).items():
            found.setdefault(folded(label), key)
    return found


def _keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for key, field in model.model_fields.items():
        types = (field.annotation, *get_args(field.annotation))
        tables = [each for each in types if isinstance(each, type) and issubclass(each, BaseModel)]
        if key in _NO_CELLS:
            continue
        if tables:
            yield from _keys(tables[0], "" if key == "part" else f"{key}.")
        else:
            yield prefix + key
