"""The options that commands share, and their exit statuses."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

FOUND_WRONG, BAD_INPUT = 1, 2

CONFIG = Path("station.toml")
Config = Annotated[Path, typer.Option("--config", metavar="FILE", help="The station's settings.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Stated = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="If not UTF-8: windows-1251, say."),
]
Spoken = Annotated[Literal["en", "ru"], typer.Option("--language")]


class Rig(StrEnum):
    CONTROLLER = "controller"
    VALVE = "valve"
    MANUAL = "manual"
