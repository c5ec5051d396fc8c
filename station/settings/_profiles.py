"""The shipped register profiles, by the kind of device that they describe."""

from functools import cache, partial
from typing import TypeVar

from pydantic import BaseModel

from drivers import IoProfile
from station.exchange import read_toml
from station.model import InputError, validated
from station.runtime.resources import shipped

_Profile = TypeVar("_Profile", bound=BaseModel)


@cache
def names(kind: type[BaseModel]) -> tuple[str, ...]:
    stems = sorted(path.stem for path in (shipped("config") / "profiles").glob("*.toml"))
    return tuple(name for name in stems if _read(name, kind))


def has_watchdog(module: str) -> bool:
    profile = _read(module, IoProfile)
    return bool(profile and profile.watchdog)


def lacks_inputs(module: str) -> bool:
    profile = _read(module, IoProfile)
    return profile is not None and profile.inputs is None


def _read(name: str, kind: type[_Profile]) -> _Profile | None:
    try:
        return read_toml(shipped("config") / "profiles" / f"{name}.toml", partial(validated, kind))
    except InputError:
        return None
