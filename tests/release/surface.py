"""Every name that another program or a file may use, one a line."""

from fastapi import FastAPI
from typer.main import get_command

from drivers._codecs import PROTOCOLS
from station.cli._main import app
from station.methods import METHODS, TOOLING_KINDS
from station.settings import Settings
from station.web._api import router


def names():
    return {
        *_commands(get_command(app), "command"),
        *_routes(),
        *_model_keys("settings", Settings),
        *(f"protocol {name}" for name in PROTOCOLS),
        *(key for n, m in METHODS.items() for key in _model_keys(f"recipe {n}", m.recipe)),
        *(key for n, kind in TOOLING_KINDS.items() for key in _model_keys(f"tooling {n}", kind)),
    }


def _commands(command, line):
    yield line
    for option in (each for each in command.params if each.param_type_name == "option"):
        yield from (f"{line} {flag}" for flag in (*option.opts, *option.secondary_opts))
    for name, below in getattr(command, "commands", {}).items():
        yield from _commands(below, f"{line} {name}")


def _routes():
    api = FastAPI()
    api.include_router(router)
    described = api.openapi()
    for path, operations in described["paths"].items():
        for verb, operation in operations.items():
            yield (line := f"route {verb.upper()} {path}")
            for given in operation.get("parameters", ()):
                yield (parameter := f"{line} {given['in']} {given['name']}")
                yield from _keys(parameter, given["schema"], described)
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            yield from _keys(f"{line} body", body.get("schema", {}), described)


def _model_keys(line, model):
    schema = model.model_json_schema()
    return _keys(line, schema, schema)


def _keys(line, schema, root):
    if reference := schema.get("$ref"):
        schema = root
        for step in reference.split("/")[1:]:
            schema = schema[step]
    yield from (f"{line} = {choice}" for choice in schema.get("enum", ()))
    for name, value in schema.get("properties", {}).items():
        yield f"{line} {name}"
        yield from _keys(f"{line} {name}", value, root)
    inner = [schema.get("items"), schema.get("additionalProperties"), *schema.get("anyOf", ())]
    for each in (*inner, *schema.get("patternProperties", {}).values()):
        if isinstance(each, dict):
            yield from _keys(line, each, root)
