"""What the guide of the first start takes from `init`."""

from pathlib import Path

from station.exchange import parse_toml
from station.model import FrameKind, LanguageCode
from station.settings._file import Edit, SettingsFile
from station.settings._keys import Texts, every_key
from station.settings._questions import with_the_usual
from station.settings._station_toml import station_toml, without_devices

DEVICE_SECTIONS = ("frame", "load_cell", "io", "indicators", "thermometer")


def first_settings(file: Path, name: str, language: LanguageCode, port: int, company: str) -> Edit:
    """The settings of a new station that has no devices yet. Nothing is written."""
    answers = with_the_usual({"name": name, "language": language, "web_port": str(port)})
    settings = SettingsFile(file, without_devices(station_toml(answers)))
    return settings.edited(["quality"], {"quality": {"organisation": company}})


def usual_devices(rig: FrameKind) -> Texts:
    """The form's texts for the usual devices of such a rig, without their ports."""
    texts = every_key().text_of(parse_toml(station_toml(with_the_usual({"rig": rig.value}))))
    devices = {name: texts[name] for name in DEVICE_SECTIONS if name in texts}
    devices["frame"]["kind"] = rig.value
    for device in (*devices.values(), *devices["indicators"].values()):
        device.pop("port", None)
    return devices
