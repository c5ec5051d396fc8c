"""The flags of `init`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from station.cli._init._host import Host, System
from station.cli._options import CONFIG, Config, Rig, read_station


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


_Text = str | None
_Port = Annotated[_Text, _flag("ADDRESS", "/dev/ttyUSB0, COM3, usb:SERIALNUMBER or a URL.")]
_UnitId = Annotated[_Text, _flag("N", "Its Modbus unit id.")]
_Profile = Annotated[_Text, _flag("PROFILE", "A shipped register profile, or the path of one.")]


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    name: Annotated[_Text, _flag("TEXT", "The bench's name, unique in the plant.")] = None,
    language: Annotated[_Text, _flag("en|ru", "Of its pages.")] = None,
    rig: Annotated[Rig | None, typer.Option(help="The kind of frame.")] = None,
    frame_profile: _Profile = None,
    frame_port: _Port = None,
    frame_unit_id: _UnitId = None,
    transmitter: Annotated[_Text, _flag("PROFILE", "The load cell's, such as laumas-tlb.")] = None,
    transmitter_port: _Port = None,
    transmitter_unit_id: _UnitId = None,
    scale_n: Annotated[
        _Text, _flag("X", "Newtons for each count: 9.80665 for 1 kg, 0.980665 for 0.1.")
    ] = None,
    module: Annotated[_Text, _flag("PROFILE", "For a valve or lamps: icpdas-tm-r5, say.")] = None,
    module_port: _Port = None,
    module_unit_id: _UnitId = None,
    gauge: Annotated[_Text, _flag("PROTOCOL", "Such as opto-rs, modbus or keyboard.")] = None,
    gauge_profile: _Profile = None,
    gauge_scale: Annotated[_Text, _flag("X", "For modbus: mm for each count.")] = None,
    gauge_port: _Port = None,
    gauge_unit_id: _UnitId = None,
    web_port: Annotated[_Text, _flag("N", "Of the station's pages.")] = None,
    user: Annotated[_Text, _flag("ACCOUNT", "Who runs the service, if not you.")] = None,
    system: Annotated[System | None, typer.Option(help="The bench's, if not this PC's.")] = None,
    python: Annotated[_Text, _flag("PATH", "The bench's interpreter, if not this one.")] = None,
    bench_folder: Annotated[_Text, _flag("PATH", "Where DIR will be, if it is to move.")] = None,
    questions: Annotated[bool, typer.Option(help="On a terminal, ask what no flag gives.")] = True,
) -> None:
    """Write a bench's settings, examples, and the files that start it at boot."""
    given = dict(locals())
    from station.cli._init._folder import make_bench
    from station.settings import QUESTIONS

    flags = {each.key: str(given[each.key]) for each in QUESTIONS if given[each.key] is not None}
    host = Host.described(folder, system, python, bench_folder, user)
    make_bench(folder, flags, host, ask=questions)


def autostart(config: Config = CONFIG) -> None:
    """Write anew the files that start this station at boot, for this PC and this account."""
    from station.cli._init._folder import write_starters

    station = read_station(config)
    print(write_starters(station.folder, station.settings.web.address()), end="")
