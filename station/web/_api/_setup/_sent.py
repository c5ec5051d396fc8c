"""Recipes and tooling as a browser sends them. Nothing in them can name a file on this PC."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from station.assembly import shipped_schemes
from station.exchange import (
    LARGEST_TOML,
    DocumentList,
    ListPointing,
    decode,
    is_qdas,
    is_toml,
    is_workbook,
    parse_toml,
    qdas_recipe,
    require_size,
)
from station.methods import admit_recipe, admit_tooling
from station.model import DocumentKind, InputError, Recipe, Tooling, printable, say
from station.store import Store
from station.web._presentation._columns import keys_by_heading
from station.web._presentation._sizes import GIVEN_BY_SIZE

_OF_LIMITS = {"size", *GIVEN_BY_SIZE}


def documents_in(
    store: Store, name: str, data: bytes, told: ListPointing
) -> list[Recipe | Tooling]:
    """A list or a Q-DAS file changes only the keys that it has. A TOML file replaces them all."""
    if is_toml(name, data, told.encoding):
        require_size(len(data), LARGEST_TOML)
        content = parse_toml(decode(data, told.encoding))
        is_tooling = "kind" in content and "method" not in content
        return [parse_sent(DocumentKind.TOOLING if is_tooling else DocumentKind.RECIPE, content)]
    if not is_workbook(data) and is_qdas(decode(data, told.encoding)):
        content = qdas_recipe(decode(data, told.encoding))
        stored = _contents(store, DocumentKind.RECIPE).get(content.get("id", ""))
        return [_parse_recipe(_over_an_inspection(stored, content))]
    kind = DocumentKind.RECIPE
    listed = DocumentList(data, told, keys_by_heading(DocumentKind.TOOLING) | keys_by_heading(kind))
    if listed.is_of_tooling:
        kind = DocumentKind.TOOLING
        listed = DocumentList(data, told, keys_by_heading(kind))
    return listed.documents(partial(parse_sent, kind), _contents(store, kind))


def _contents(store: Store, kind: DocumentKind) -> dict[str, dict[str, Any]]:
    return {each.id: each.content for each in store.documents.current(kind)}


def _over_an_inspection(stored: dict[str, Any] | None, content: dict[str, Any]) -> dict[str, Any]:
    """A characteristic keeps its key, gauge and points, and takes the file's limits."""
    if stored is None:
        return content
    if stored["method"] != content["method"]:
        problem = say(
            "id_taken", "“{name}” exists already. Edit it, or choose another ID.", name=stored["id"]
        )
        raise InputError(problem)
    rows = list(stored["characteristics"])
    # Where several have one label, they are matched in their order.
    unmatched = dict(enumerate(rows))
    for row in content["characteristics"]:
        place = next((at for at, its in unmatched.items() if its["label"] == row["label"]), None)
        if place is None:
            rows.append(row)
        else:
            kept = {key: its for key, its in unmatched.pop(place).items() if key not in _OF_LIMITS}
            rows[place] = kept | row
    return stored | content | {"characteristics": rows}


def parse_sent(kind: DocumentKind, content: Mapping[str, Any]) -> Recipe | Tooling:
    if kind is DocumentKind.RECIPE:
        return _parse_recipe(content)
    return admit_tooling(content)


def _parse_recipe(content: Mapping[str, Any]) -> Recipe:
    return admit_recipe({key: _with_shipped_scheme(key, value) for key, value in content.items()})


def _with_shipped_scheme(key: str, value: object) -> object:
    """Replaces `{from = "name"}` by the shipped scheme of that name."""
    if not (isinstance(value, dict) and list(value) == ["from"]):
        return value
    schemes = shipped_schemes()
    scheme = schemes.get(str(value["from"]))
    if scheme:
        return scheme.model_dump(mode="json", exclude_none=True)
    problem = say(
        "not_shipped",
        "Here, from must be one of {choices}. Write any other scheme into the recipe itself.",
        choices=", ".join(schemes),
    )
    raise InputError(problem.at(printable(key)))
