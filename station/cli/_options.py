"""The options that commands share, and their exit statuses."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from station.settings import Station

FOUND_WRONG, BAD_INPUT = 1, 2

CONFIG = Path("station.toml")
Config = Annotated[Path, typer.Option("--config", metavar="FILE", help="The station's settings.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="A workbook's sheet, or a Q-DAS characteristic.")
]
Header = Annotated[int | None, typer.Option(metavar="ROW", help="The headings' row; 0 for none.")]
Rows = Annotated[str | None, typer.Option(metavar="5-30", help="The rows to read.")]
Renamed = Annotated[
    list[str] | None,
    typer.Option("--map", metavar="HEADING=NAME", help="What a column is. #3 is the third."),
]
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
    from station.settings import Station

    return Station.read(config)


def pointing(
    encoding: str | None,
    sheet: str | None,
    header: int | None,
    rows: str | None,
    renamed: list[str] | None,
) -> dict[str, object]:
    given = {"encoding": encoding, "sheet": sheet, "header": header, "rows": rows, "map": renamed}
    return {key: value for key, value in given.items() if value is not None}
