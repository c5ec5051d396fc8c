"""station.toml."""

import hashlib
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from os.path import getmtime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from pydantic import BaseModel, Field, model_validator

from drivers import (
    FrameProfile,
    FrameSettings,
    IndicatorProfile,
    IndicatorSettings,
    IoProfile,
    IoSettings,
    LoadCellProfile,
    LoadCellSettings,
    ThermometerProfile,
    ThermometerSettings,
)
from station.bench import Wiring
from station.exchange import Encoding, FormatName, read_utf8_toml
from station.language import LANGUAGES
from station.model import (
    BackupSettings,
    DatabaseSettings,
    Frozen,
    InputError,
    LogSettings,
    MqttSettings,
    Name,
    NotifySettings,
    PlantSettings,
    PrinterSettings,
    QualitySettings,
    Rules,
    StationName,
    WebSettings,
    now,
    say,
    validated,
)
from station.runtime.resources import shipped
from station.settings._environment import expanded
from station.store import KnownHead, Store, exclusive_file

if TYPE_CHECKING:
    from station.plant import OutwardLink, PlantClient

# The sections that the bench itself does not use, so that they can change while it runs.
WITHOUT_A_RESTART = ("quality", "mqtt", "notify", "printer", "export", "backup")
_Model = TypeVar("_Model", bound=BaseModel)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        for each in value.values():
            yield from _texts(each)


class ExportSettings(Frozen):
    """Where a file for each finished lot goes. `encoding` is that of a DFQ file."""

    folder: str = Field(min_length=1)
    format: FormatName = "csv"
    encoding: Encoding = "utf-8"


class Settings(Frozen):
    station: StationName
    web: WebSettings = WebSettings()
    database: DatabaseSettings = DatabaseSettings()
    frame: FrameSettings | None = None
    load_cell: LoadCellSettings | None = None
    io: IoSettings | None = None
    indicators: dict[Name, IndicatorSettings] = {}
    thermometer: ThermometerSettings | None = None
    quality: QualitySettings = QualitySettings()
    mqtt: MqttSettings | None = None
    plant: PlantSettings | None = None
    notify: NotifySettings | None = None
    printer: PrinterSettings | None = None
    export: ExportSettings | None = None
    backup: BackupSettings = BackupSettings()
    log: LogSettings = LogSettings()
    rules: Rules = Rules()

    @model_validator(mode="after")
    def _asks_only_what_the_frame_can_do(self) -> Self:
        if self.frame is None and (self.load_cell or (self.io and self.io.valve is not None)):
            kind = say("missing_key", 'Add this section, with kind = "valve" or "manual".')
            raise InputError(kind.at("frame"))
        if self.frame and self.frame.family != "controller" and self.rules.ram_agreement_mm:
            idle = say("no_ram", "This frame does not know where its ram is. Take this key out.")
            raise InputError(idle.at("rules.ram_agreement_mm"))
        return self


@dataclass(frozen=True)
class Station:
    """The settings, the folder that their paths are relative to, and their file's name."""

    settings: Settings
    folder: Path
    name: str = "station.toml"
    # Its [plant] is that of release 0.2.0. The bench still measures, and still decides nothing.
    has_outdated_plant: bool = False

    @classmethod
    def read(cls, path: Path) -> "Station":
        if not path.exists():
            missing = say(
                "no_settings",
                "No such file. Make one with “gauge-station init”, or name it with --config.",
            )
            raise InputError(missing.at(str(path)))

        return read_utf8_toml(path, lambda content: cls.of(content, path))

    @classmethod
    def of(cls, content: dict[str, Any], path: Path) -> "Station":
        plant = content.get("plant")
        is_outdated = isinstance(plant, dict) and "database_url" in plant
        wanted = {key: x for key, x in content.items() if key != "plant" or not is_outdated}
        settings = validated(Settings, expanded(wanted))
        return cls(settings, path.resolve().parent, path.resolve().name, is_outdated)

    @property
    def file(self) -> Path:
        return self.folder / self.name

    def with_those_of(self, other: "Station", sections: Collection[str]) -> "Station":
        """Takes from `other` those of these sections that can change without a restart."""
        taken = set(sections).intersection(WITHOUT_A_RESTART)
        return self.with_sections({name: getattr(other.settings, name) for name in taken})

    def with_sections(self, sections: Mapping[str, object]) -> "Station":
        return replace(self, settings=self.settings.model_copy(update=sections))

    @property
    def is_joined(self) -> bool:
        return self.settings.plant is not None or self.has_outdated_plant

    @property
    def takes_benches(self) -> bool:
        return not (self.settings.frame or self.settings.indicators or self.is_joined)

    @property
    def has_a_controller(self) -> bool:
        return bool(self.settings.frame and self.settings.frame.port)

    def outward_links(self, store: Store) -> "list[OutwardLink]":
        from station.plant import outward_links

        settings = self.settings
        language = LANGUAGES[settings.web.language]
        return list(outward_links(store, settings.mqtt, settings.notify, self.folder, language))

    def plant(self) -> "PlantClient | None":
        from station.plant import PlantClient

        plant = self.settings.plant
        return PlantClient(plant, self.folder, self.settings.web.language) if plant else None

    @property
    def head_file(self) -> Path:
        return self.folder / (
            self.settings.database.head_file or Path(self.name).with_suffix(".head")
        )

    def store(self, *, create: bool = False, clock: Callable[[], datetime] = now) -> Store:
        settings = self.settings
        name = settings.station if KnownHead(self.head_file).read() else self._name_in_backups()
        store = Store(settings.database.url, name, self.folder, clock, self.head_file)
        store.label, store.journal.joined = settings.station, self.is_joined
        store.backups.folder = self._backup_folder
        file = store.database.file
        if file and not create and not (file.exists() and file.stat().st_size):
            store.journal.require_whole()
            missing = say("no_database", "There is no database here yet. Check the settings' url.")
            raise InputError(missing.at(str(file)))
        return store

    @property
    def _backup_folder(self) -> Path:
        return self.folder / self.settings.backup.folder

    def settings_copy(self, journal: str) -> Path:
        """The folder in which the backups keep the settings that go with that journal."""
        return self._backup_folder / f"{journal}-settings"

    def _name_in_backups(self) -> str:
        """A renamed station's journal has its first name, as the copy of these settings shows."""
        label = self.settings.station
        with suppress(OSError):  # The backups' disk may be away.
            for head in sorted(self._backup_folder.glob("*.head"), key=getmtime, reverse=True):
                copy = self.settings_copy(head.stem) / self.file.name
                with suppress(InputError):
                    if read_utf8_toml(copy, dict).get("station") == label:
                        return head.stem
        return label

    def own_files(self) -> list[Path]:
        """The settings, and the files in their folder that they name."""
        named = (
            self.folder / text for text in _texts(self.settings.model_dump(exclude={"database"}))
        )
        found = [self.file]
        for path in named:
            with suppress(OSError, ValueError):  # Most texts are no paths at all.
                if path.is_file() and self.folder in path.resolve().parents:
                    found.append(path.resolve())
        return found

    def quality(self) -> QualitySettings:
        """The [quality] settings. The logo is tried now, so that it cannot fail at a release."""
        from station.reports import read_logo

        quality = self.settings.quality
        if not quality.logo:
            return quality
        path = self.folder / quality.logo
        read_logo(path)
        return quality.model_copy(update={"logo": str(path)})

    def premises(self, store: Store) -> dict[str, Any]:
        """The arguments that the site needs in both processes."""
        is_a_plant = self.takes_benches and (not store.database.file or bool(store.benches.names()))
        return {
            "station": self,
            "store": store,
            "quality": self.quality(),
            "plant": is_a_plant,
            "takes_benches": self.takes_benches,
        }

    def wiring(self) -> Wiring:
        frame, indicators = self.settings.frame, self.settings.indicators
        thermometer, cell, io = self.settings.thermometer, self.settings.load_cell, self.settings.io
        return Wiring(
            frame,
            self._profile(frame.profile, FrameProfile) if frame and frame.port else None,
            indicators,
            {
                name: self._profile(indicator.profile, IndicatorProfile)
                for name, indicator in indicators.items()
                if indicator.profile
            },
            thermometer,
            self._profile(thermometer.profile, ThermometerProfile) if thermometer else None,
            cell,
            self._profile(cell.profile, LoadCellProfile) if cell else None,
            io,
            self._profile(io.profile, IoProfile) if io else None,
        )

    @property
    def ports(self) -> set[str]:
        settings = self.settings
        devices = (settings.frame, settings.load_cell, settings.io, *settings.indicators.values())
        return {device.port for device in devices if device and device.port}

    @contextmanager
    def devices_claimed(self, held: Collection[str] = ()) -> Iterator[None]:
        """Lock each device's port: two processes must not share one, whatever their databases."""
        with ExitStack() as locks:
            for port in sorted(self.ports - set(held)):
                name = f"gauge-station-{hashlib.sha256(port.encode()).hexdigest()[:16]}.lock"
                locks.enter_context(exclusive_file(Path(tempfile.gettempdir(), name), port))
            yield

    def _profile(self, name: str, kind: type[_Model]) -> _Model:
        ours = {path.stem: path for path in (shipped("config") / "profiles").glob("*.toml")}
        path = ours.get(name, self.folder / name)
        return read_utf8_toml(path, lambda content: validated(kind, content))
