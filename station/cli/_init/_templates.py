"""The files in config/deploy/autostart, filled in. The caller escapes each value."""

from jinja2 import Environment, StrictUndefined

from station.runtime.resources import shipped


def filled(name: str, **values: str) -> str:
    text = (shipped("config") / "deploy" / "autostart" / name).read_text("utf-8")
    environment = Environment(undefined=StrictUndefined, keep_trailing_newline=True)
    return environment.from_string(text).render(values)
