"""Reads a support bundle's frames as the drivers read them."""

from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import FOUND_WRONG, read_station

if TYPE_CHECKING:
    from drivers import Replayed


def replay(
    file: Annotated[Path, typer.Argument(metavar="BUNDLE", help="From Diagnostics.")],
    every: Annotated[bool, typer.Option("--all", help="Also repeats, and all bytes.")] = False,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Read them by these settings instead.")
    ] = None,
) -> None:
    """Replay a support bundle's frames through the drivers. No port is opened."""
    import drivers
    from station.model import printable
    from station.settings import Bundle

    bundle = Bundle.read(file)
    wiring = read_station(config).wiring() if config else bundle.wiring
    last: dict[tuple[str, str], str] = {}
    exchanges, faults = Counter[str](), Counter[tuple[str, str]]()
    for each in drivers.replay(wiring.devices(), wiring.indicators, bundle.recordings):
        exchanges[each.device] += 1
        faults.update([(each.device, each.cause)] if each.cause else [])
        if every or last.get((each.device, each.topic)) != each.said:
            print(printable(_line(each, with_bytes=every or bool(each.cause))))
        last[each.device, each.topic] = each.said
    print()
    for port in sorted(bundle.recordings.keys() - set(wiring.ports)):
        print(printable(f"{port}: these settings have no device on it"))
    for port in sorted(set(wiring.ports) - bundle.recordings.keys()):
        print(printable(f"{port}: nothing was recorded. See state.json and the log in the bundle."))
    for device, count in exchanges.items():
        print(printable(f"{device}: {count} exchanges"))
    for (device, cause), count in faults.items():
        print(printable(f"PROBLEM {device}, {count} of them: {cause}"))
    if faults:
        raise typer.Exit(FOUND_WRONG)


def _line(each: "Replayed", *, with_bytes: bool) -> str:
    moment = datetime.fromtimestamp(each.at).astimezone().time().isoformat("milliseconds")
    line = f"{moment} {each.device}: {'PROBLEM ' if each.cause else ''}{each.said}"
    return f"{line}  > {each.sent.hex(' ')}  < {each.received.hex(' ')}" if with_bytes else line
