"""station.toml: how it is read, written for a new bench, changed from a page, and tried.

Begin with `_station.py`.
"""

from station.settings._beginning import DEVICE_SECTIONS, first_settings, usual_devices
from station.settings._bundle import Bundle, support_bundle
from station.settings._environment import variable
from station.settings._file import Edit, SettingsFile
from station.settings._keys import SECRET, Key, Texts, every_key
from station.settings._questions import QUESTIONS, USUAL_MODULE, Answers, Question, port
from station.settings._slips import require_sensible
from station.settings._station import WITHOUT_A_RESTART, ExportSettings, Settings, Station
from station.settings._station_toml import require_valid, station_toml
from station.settings._trials import (
    Finding,
    as_it_is,
    each_whole_device,
    finding_of,
    ports_of_this_pc,
    try_database,
    try_folder,
    try_links,
    try_plant,
    try_printer,
)

__all__ = [
    "DEVICE_SECTIONS",
    "QUESTIONS",
    "SECRET",
    "USUAL_MODULE",
    "WITHOUT_A_RESTART",
    "Answers",
    "Bundle",
    "Edit",
    "ExportSettings",
    "Finding",
    "Key",
    "Question",
    "Settings",
    "SettingsFile",
    "Station",
    "Texts",
    "as_it_is",
    "each_whole_device",
    "every_key",
    "finding_of",
    "first_settings",
    "port",
    "ports_of_this_pc",
    "require_sensible",
    "require_valid",
    "station_toml",
    "support_bundle",
    "try_database",
    "try_folder",
    "try_links",
    "try_plant",
    "try_printer",
    "usual_devices",
    "variable",
]
