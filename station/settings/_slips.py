"""Slips in a form that make valid settings, and would do their harm only once they are saved."""

import os
from contextlib import closing
from decimal import Decimal
from pathlib import PureWindowsPath

from station.model import InputError, Message, UnavailableError, say
from station.settings._file import Edit
from station.settings._station import Station
from station.store import Store

_SHORTEST_SESSION_HOURS = 0.1
# A hundred times the usual. More is micrometres that were typed as millimetres.
_LOOSEST_MM = Decimal("0.2")
_MICROMETRES = ("settle_band_mm", "zero_agreement_mm", "drift_limit_mm", "total_drift_limit_mm")


def require_sensible(edit: Edit, station: Station, store: Store) -> None:
    """Refuses a slip in any key that the edit changes."""
    for key, _, now in edit.changes:
        if now and (problem := _slip_in(key, station)):
            raise InputError(problem.at(key))
    if any(key.startswith(("notify.", "mqtt.")) for key, _, _ in edit.changes):
        station.outward_links(store)  # A link reads its certificates when it is made.


def _slip_in(key: str, station: Station) -> Message | None:
    settings = station.settings
    match key.split("."):
        case ["rules", name] if (
            name in _MICROMETRES and getattr(settings.rules, name) > _LOOSEST_MM
        ):
            return say("too_loose", "This is in millimetres. Write 2 µm as 0.002.")
        case ["web", "session_hours"] if settings.web.session_hours < _SHORTEST_SESSION_HOURS:
            return say("short_session", "Nobody could work in so short a sign-in.")
        case ["printer", "host"] if settings.printer and settings.printer.host.count(":") == 1:
            return say("port_in_host", "Write the port in its own field.")
        case ["export" | "backup" as section, "folder"]:
            problem = _no_folder(getattr(settings, section).folder, station)
            return problem or (_others_backups(station) if section == "backup" else None)
    return None


def _no_folder(name: str, station: Station) -> Message | None:
    if os.name != "nt" and PureWindowsPath(name).drive and not name.startswith("/"):
        return say(
            "windows_path", "This PC has no such paths. Mount the share, and name that folder."
        )
    if (station.folder / name).is_file():
        return say("not_a_folder", "This is a file. Name a folder.")
    return None


def _others_backups(station: Station) -> Message | None:
    """Backups of another station of this name would stop the start, like a replaced database."""
    store = station.store()
    with closing(store.database):
        try:
            store.backups.known_head().require_of(store.database)
        except UnavailableError:
            return say(
                "others_backups",
                "This folder has the backups of another station of this name. Choose another.",
            )
    return None
