"""Recipes and tooling as a browser sends them. Nothing in them can name a file on this PC."""

from collections.abc import Mapping
from typing import Any

from station.assembly import shipped_schemes
from station.exchange import LARGEST_TOML, decode, is_toml, parse_toml, read_part_list, require_size
from station.methods import admit_recipe, admit_tooling
from station.model import DocumentKind, InputError, Recipe, Tooling, printable, say


def documents_in(name: str, data: bytes, encoding: str | None) -> list[Recipe | Tooling]:
    if not is_toml(name, data, encoding):
        return list(read_part_list(data, parse_sent_recipe, encoding))
    require_size(len(data), LARGEST_TOML)
    content = parse_toml(decode(data, encoding))
    is_tooling = "kind" in content and "method" not in content
    return [parse_draft(DocumentKind.TOOLING if is_tooling else DocumentKind.RECIPE, content)]


def parse_draft(kind: DocumentKind, content: Mapping[str, Any]) -> Recipe | Tooling:
    if kind is DocumentKind.RECIPE:
        return parse_sent_recipe(content)
    return admit_tooling(content)


def parse_sent_recipe(content: Mapping[str, Any]) -> Recipe:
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
