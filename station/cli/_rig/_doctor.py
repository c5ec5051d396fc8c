"""Finds what keeps a station from working. Moves nothing."""

from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

import typer

from station.cli._options import CONFIG, FOUND_WRONG, Config, read_station
from station.cli._terminal import print_table

if TYPE_CHECKING:
    from station.cli._settings import Station

_PAST_ANY_END = 2**60


class Finding(NamedTuple):
    ok: bool
    subject: str
    text: str


def doctor(config: Config = CONFIG) -> None:
    """Check the settings, the database, the plant and each device. Moves nothing."""
    from drivers import list_ports

    station = read_station(config)
    ports = [(port.device, port.description, port.serial_number or "") for port in list_ports()]
    if ports:
        print_table("Serial ports", ("Port", "Description", "USB serial number"), ports)
    else:
        print("This PC has no serial ports.")
    findings = [Finding(True, "settings", str(config)), *_database(station)]
    findings += [*_plant(station), *_devices(station)]
    for ok, subject, text in findings:
        print(f"{'ok' if ok else 'PROBLEM':8}{subject}: {text}")
    if not all(finding.ok for finding in findings):
        raise typer.Exit(FOUND_WRONG)


def _database(station: "Station") -> Iterator[Finding]:
    from station.model import StationError

    try:
        yield Finding(True, "database", station.store(create=True).examine())
    except StationError as error:
        yield Finding(False, "database", str(error.message))


def _plant(station: "Station") -> Iterator[Finding]:
    from station.model import StationError
    from station.plant import OUTDATED

    if station.has_outdated_plant:
        yield Finding(False, "plant", str(OUTDATED))
    try:
        plant = station.plant()
        if plant:
            with closing(plant):
                head = plant.own_entries(after=_PAST_ANY_END).head
            yield Finding(True, "plant", f"It has {head.seq} entries of {head.station}.")
    except StationError as error:
        yield Finding(False, "plant", str(error.message))


def _devices(station: "Station") -> Iterator[Finding]:
    import asyncio

    from station.model import ConflictError, StationError

    try:
        with station.devices_claimed():
            examined = asyncio.run(station.wiring().examine())
    except ConflictError:
        running = "The station is running and holds them. See its Diagnostics page, or stop it."
        yield Finding(False, "devices", running)
    except StationError as error:
        yield from (Finding(False, "devices", str(message)) for message in error.messages)
    else:
        for each in examined:
            text = ". ".join(part.rstrip(".") for part in (each.seen, each.cause) if part) + "."
            yield Finding(each.ok, f"{each.device} on {each.port}", text)
