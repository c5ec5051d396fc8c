"""Tries settings, saved or not. `doctor` and the test buttons of the pages share this."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

from drivers import Examination, lasting_names, list_ports
from station.model import Message, StationError, Term, say, validated
from station.settings._beginning import DEVICE_SECTIONS
from station.settings._environment import expanded
from station.settings._keys import model_of
from station.settings._station import Station
from station.store import Store

_PAST_ANY_END = 2**60


class Finding(NamedTuple):
    """`subject` is a section, or a dotted key in one."""

    ok: bool
    subject: str
    text: Message


def try_database(station: Station) -> Iterator[Finding]:
    yield _tried("database", lambda: as_it_is(station.store(create=True).examine()))


def try_plant(station: Station) -> Iterator[Finding]:
    from station.plant import OUTDATED

    def ask() -> Message:
        plant = station.plant()
        assert plant
        with closing(plant):
            head = plant.own_entries(after=_PAST_ANY_END).head
        return say("plant", "It has {count} entries of {name}.", count=head.seq, name=head.station)

    if station.has_outdated_plant:
        yield Finding(False, "plant", OUTDATED)
    elif station.settings.plant:
        yield _tried("plant", ask)


def try_folder(station: Station, section: str) -> Iterator[Finding]:
    def write() -> Message:
        folder = station.folder / getattr(station.settings, section).folder
        folder.mkdir(0o700 if section == "backup" else 0o777, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return say("folder", "Files can be written in {folder}.", folder=str(folder))

    if getattr(station.settings, section):
        yield _tried(section, write)


def try_printer(station: Station) -> Iterator[Finding]:
    from station.plant import send_to_printer
    from station.reports import Label, as_zpl, laid_out

    def print_one() -> Message:
        assert printer
        # The letters show whether its font has them.
        label = Label("Gauge Station", "ABC АБВ 123", (), "TEST")
        send_to_printer(printer, as_zpl(laid_out(label, printer), printer))
        return say("printer", "A label was sent. Check that it has “ABC АБВ 123”.")

    printer = station.settings.printer
    if printer:
        yield _tried("printer", print_one)


def try_links(station: Station, store: Store, actor: str, section: str) -> Iterator[Finding]:
    """Tries each link of the section, which is `notify` or `mqtt`."""
    for link in station.outward_links(store):
        subject = link.name if link.name == "mqtt" else f"notify.{link.name}"
        if subject.startswith(section):
            yield _tried(subject, partial(link.try_out, actor))


def each_whole_device(
    station: Station, content: Mapping[str, Any]
) -> tuple[Station, list[Finding]]:
    """The station with those devices that are filled in rightly, and what the others lack."""
    no_devices: dict[str, Any] = dict.fromkeys(DEVICE_SECTIONS) | {"indicators": {}}
    sections, findings = dict(no_devices), []
    for section in DEVICE_SECTIONS:
        if section not in content:
            continue
        tables = content[section] if section == "indicators" else {"": content[section]}
        for name, table in tables.items():
            try:
                device = validated(model_of(section), expanded(table))
                alone = {section: {name: device} if name else device}
                station.with_sections(no_devices | alone).wiring()  # This reads its profile.
            except (StationError, OSError) as error:
                findings.append(_failed(f"{section}.{name}" if name else section, error))
            else:
                sections[section] = {**sections[section], name: device} if name else device
    return station.with_sections(sections), findings


def finding_of(examined: Examination) -> Finding:
    kind, _, name = examined.device.partition("indicator ")
    sections = {"load cell": "load_cell", "output module": "io"}
    subject = f"indicators.{name}" if not kind else sections.get(examined.device, examined.device)
    seen = as_it_is(examined.seen)
    if examined.cause:
        seen = say("cause", "{cause} ({seen})", cause=Term(examined.cause), seen=examined.seen)
    return Finding(examined.ok, subject, seen)


def ports_of_this_pc() -> dict[str, str]:
    """Each port's lasting name, and its description."""
    named = lasting_names(list_ports())
    return {name: f"{each.device}, {each.description}" for name, each in named.items()}


def as_it_is(text: str) -> Message:
    """A text that has no translation, as a message."""
    return say("detail", "{detail}", detail=text)


def _tried(subject: str, attempt: Callable[[], Message]) -> Finding:
    try:
        return Finding(True, subject, attempt())
    except (StationError, OSError) as error:
        return _failed(subject, error)


def _failed(subject: str, error: StationError | OSError) -> Finding:
    if isinstance(error, StationError):
        return Finding(False, subject, error.message)
    problem = say("bad_value", "This cannot be used: {detail}.", detail=error.strerror)
    return Finding(False, subject, problem)
