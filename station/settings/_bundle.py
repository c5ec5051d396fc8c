"""The support bundle: what is needed to find a fault at a bench that one cannot visit."""

import io
import json
import platform
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from drivers import Recorded
from station import __version__
from station.bench import Wiring
from station.exchange import require_size
from station.model import InputError, now, say
from station.settings._file import SettingsFile
from station.settings._station import Station
from station.settings._trials import ports_of_this_pc

_LOG_BYTES = 5 * 2**20
_LARGEST_PART = 200 * 2**20
_DEVICES, _WIRES = "devices.json", "wires.jsonl"
_WIRING = TypeAdapter(Wiring)
_FRAME = TypeAdapter(tuple[str, float, str, str])


@dataclass(frozen=True)
class Bundle:
    wiring: Wiring
    recordings: Mapping[str, Sequence[Recorded]]

    @classmethod
    def read(cls, path: Path) -> "Bundle":
        try:
            with zipfile.ZipFile(path) as archive:
                for name in (_DEVICES, _WIRES):
                    require_size(archive.getinfo(name).file_size, _LARGEST_PART)
                wiring = _WIRING.validate_json(archive.read(_DEVICES))
                recordings: dict[str, list[Recorded]] = {}
                for port, at, way, data in map(_FRAME.validate_json, archive.open(_WIRES)):
                    recordings.setdefault(port, []).append((at, way == ">", bytes.fromhex(data)))
        except (zipfile.BadZipFile, KeyError, ValidationError, ValueError):
            problem = say("not_a_bundle", "This is no support bundle, or it is damaged.")
            raise InputError(problem.at(str(path))) from None
        return cls(wiring, recordings)


def support_bundle(
    station: Station, recordings: Mapping[str, Sequence[Recorded]], state: Mapping[str, object]
) -> bytes:
    """A ZIP file. The settings come without their comments, which may hold an old password."""
    packages = {each.name: each.version for each in distributions()}
    versions = {"gauge-station": __version__, "system": platform.platform()}
    versions |= {"python": platform.python_version(), "made": now().isoformat()}
    frames = (
        json.dumps([port, round(at, 4), ">" if is_sent else "<", data.hex()]) + "\n"
        for port, recorded in recordings.items()
        for at, is_sent, data in recorded
    )
    parts = {
        "versions.json": _json({**versions, "packages": dict(sorted(packages.items()))}),
        "settings.json": _json(SettingsFile(station.file).texts()),
        "state.json": _json({**state, "ports": ports_of_this_pc()}),
        _DEVICES: _WIRING.dump_json(station.wiring(), indent=2, exclude_unset=True),
        _WIRES: "".join(frames).encode(),
        **dict(_ends_of_the_logs(station)),
    }
    with zipfile.ZipFile(whole := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return whole.getvalue()


def _json(value: object) -> bytes:
    return json.dumps(value, indent=2, ensure_ascii=False, default=str).encode()


def _ends_of_the_logs(station: Station) -> Iterator[tuple[str, bytes]]:
    """The file that is being written, and the last full one."""
    current = station.folder / station.settings.log.folder / f"{station.settings.station}.log"
    full = sorted(current.parent.glob(f"{current.name}.*Z"))
    for path in filter(Path.is_file, (*full[-1:], current)):
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _LOG_BYTES))
            yield f"logs/{path.name}", file.read(_LOG_BYTES)
