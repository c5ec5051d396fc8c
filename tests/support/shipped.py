"""The example recipes and tooling."""

from station.exchange import read_document
from station.methods import parse_document, set_up
from station.runtime.resources import shipped

CONTENT = {
    content["id"]: content
    for folder in ("recipes", "tooling")
    for path in sorted((shipped("config") / folder).glob("*.toml"))
    for content in [read_document(path, dict)]
}
DOCUMENTS = {name: parse_document(content) for name, content in CONTENT.items()}
RECIPES = [name for name, content in CONTENT.items() if "method" in content]


def changed(name, **tables):
    content = dict(CONTENT[name])
    for key, value in tables.items():
        content[key] = content.get(key, {}) | value if isinstance(value, dict) else value
    return parse_document(content)


def tooling_for(recipe):
    tools = (DOCUMENTS[name] for name in CONTENT if name not in RECIPES)
    return next((t.id for t in tools if not set_up(DOCUMENTS[recipe], t).plan.unfit), None)
