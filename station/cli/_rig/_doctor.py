"""Finds what keeps a station from working. Moves nothing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, read_station
from station.cli._terminal import print_table

if TYPE_CHECKING:
    from station.settings import Station


def doctor(config: Config = CONFIG) -> None:
    """Check the settings, the database, the plant and each device. Moves nothing."""
    from drivers import list_ports
    from station.settings import try_database, try_plant

    station = read_station(config)
    ports = [(port.device, port.description, port.serial_number or "") for port in list_ports()]
    if ports:
        print_table("Serial ports", ("Port", "Description", "USB serial number"), ports)
    else:
        print("This PC has no serial ports.")
    findings = [
        (True, "settings", config),
        *try_database(station),
        *try_plant(station),
        *_devices(station),
    ]
    for ok, subject, text in findings:
        print(f"{'ok' if ok else 'PROBLEM':8}{subject}: {text}")
    if not all(ok for ok, _subject, _text in findings):
        raise typer.Exit(FOUND_WRONG)


def _devices(station: "Station") -> Iterator[tuple[bool, str, object]]:
    import asyncio

    from station.model import ConflictError, StationError

    try:
        with station.devices_claimed():
            examined = asyncio.run(station.wiring().examine())
    except ConflictError:
        running = "The station is running and holds them. See its Diagnostics page, or stop it."
        yield False, "devices", running
    except StationError as error:
        yield from ((False, "devices", message) for message in error.messages)
    else:
        for each in examined:
            text = ". ".join(part.rstrip(".") for part in (each.seen, each.cause) if part) + "."
            yield each.ok, f"{each.device} on {each.port}", text
