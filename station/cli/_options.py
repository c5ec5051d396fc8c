"""The options that commands share, and their exit statuses."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from station.cli._settings import Station

FOUND_WRONG, BAD_INPUT = 1, 2

CONFIG = Path("station.toml")
Config = Annotated[Path, typer.Option("--config", metavar="FILE", help="The station's settings.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Stated = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="If not UTF-8: windows-1251, say.")
]
Spoken = Annotated[Literal["en", "ru"], typer.Option("--language")]


class Rig(StrEnum):
    CONTROLLER = "controller"
    VALVE = "valve"
    MANUAL = "manual"


def read_station(config: Path) -> "Station":
    """Read the settings. Their module is slow to import, so that waits until now."""
    from station.cli._settings import Station

    return Station.read(config)
