"""The commands that keep running."""

from pathlib import Path
from typing import Annotated

import typer

from station.cli._collector import collect_as_usual
from station.cli._options import CONFIG, FOUND_WRONG, Config, Rig, Stated


def run(
    config: Config = CONFIG,
    browser: Annotated[
        bool | None, typer.Option(help="Open its pages. By default, only at the first start.")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="For the first start; 0 takes any free one.")
    ] = 8080,
) -> None:
    """Run the station. In a folder that has none, a guide in the browser sets one up."""
    from station.cli._service._running import run_station

    collect_as_usual()
    if not run_station(config, port, browser=browser):
        raise typer.Exit(FOUND_WRONG)


def demo(
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep its records here, not for one run only."),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8080,
    browser: Annotated[bool, typer.Option(help="Open the operator's page.")] = True,
    history: Annotated[bool, typer.Option(help="Begin with some weeks of records.")] = True,
    speed: Annotated[float, typer.Option(min=1, max=1000, help="Hasten the simulated frame.")] = 1,
    rig: Annotated[Rig, typer.Option(help="The kind of frame.")] = Rig.CONTROLLER,
    signals: Annotated[bool, typer.Option("--signals", help="Add lamps and a reject bin.")] = False,
) -> None:
    """Run a simulated bench and a station together."""
    from station.cli._demo._run import run_demo

    collect_as_usual()
    if not run_demo(
        data, port, speed, rig.value, signals=signals, browser=browser, history=history
    ):
        raise typer.Exit(FOUND_WRONG)


def simulate(
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The pieces and faults to play.")
    ] = None,
    frame_port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any.")] = 0,
    indicator_port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any.")] = 0,
    protocol: Annotated[str | None, typer.Option(help="The indicator's protocol.")] = None,
    pty: Annotated[bool, typer.Option("--pty", help="Serve the indicator on a pty.")] = False,
    rig: Annotated[Rig | None, typer.Option(help="The kind of frame.")] = None,
    encoding: Stated = None,
) -> None:
    """Run the simulated bench alone, and print the settings that connect to it."""
    from station.cli._demo._simulate import run_simulator

    collect_as_usual()
    run_simulator(
        scenario,
        frame_port=frame_port,
        indicator_port=indicator_port,
        protocol=protocol,
        pty=pty,
        rig=rig.value if rig else None,
        encoding=encoding,
    )
