"""The PC that the station will run on."""

import getpass
import os
import re
import sys
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Self

import typer

from station.cli._init._quoting import is_one_line


class System(StrEnum):
    LINUX = "linux"
    WINDOWS = "windows"


AUTOSTART = "autostart"
# -P keeps the files in the bench's folder from being imported.
RUN = ("-P", "-m", "station", "run")
THIS_SYSTEM = System.WINDOWS if sys.platform == "win32" else System.LINUX

# The interpreter and the folder of a PC that was installed by docs/linux.md.
_USUAL = {
    System.LINUX: ("/opt/gauge-station/bin/python", "/var/lib/gauge-station"),
    System.WINDOWS: (r"C:\GaugeStation\Scripts\python.exe", r"C:\GaugeStation\bench"),
}
_USUAL_USER = "gauge"


@dataclass(frozen=True)
class Host:
    system: System
    python: PurePath
    folder: PurePath
    user: str

    @classmethod
    def described(
        cls,
        written_to: Path,
        system: System | None = None,
        python: str | None = None,
        folder: str | None = None,
        user: str | None = None,
    ) -> Self:
        """Fill in what is not given: from this PC, or with the other system's usual values."""
        system = system or THIS_SYSTEM
        here = system is THIS_SYSTEM
        # Not resolved: an environment's interpreter is a link that leads out of the environment.
        usual = (sys.executable, str(written_to.resolve())) if here else _USUAL[system]
        return cls(
            system,
            _path(system, python or usual[0], "--python"),
            _path(system, folder or usual[1], "--bench-folder" if folder else "DIR"),
            _account(system, user or (_this_user() if here else _USUAL_USER)),
        )

    @property
    def is_this_account(self) -> bool:
        return self.system is THIS_SYSTEM and self.user == _this_user()


def _this_user() -> str:
    try:
        name = getpass.getuser()
    except (OSError, KeyError):
        return _USUAL_USER
    domain = os.environ.get("USERDOMAIN") if THIS_SYSTEM is System.WINDOWS else None
    return f"{domain}\\{name}" if domain else name


def _path(system: System, text: str, flag: str) -> PurePath:
    path = PureWindowsPath(text) if system is System.WINDOWS else PurePosixPath(text)
    if not (path.is_absolute() and is_one_line(text)):
        problem = f"Give a whole path on {system.title()}, with no control characters."
        raise typer.BadParameter(problem, param_hint=flag)
    if system is System.WINDOWS and re.search(r'%\w+%|"', text):
        problem = 'Task Scheduler cannot spell a path with %NAME% or " in it. Choose another.'
        raise typer.BadParameter(problem, param_hint=flag)
    return path


def _account(system: System, name: str) -> str:
    allowed = r'[^"/:;|=,+*?<>]+' if system is System.WINDOWS else r"\w[\w.@-]*"
    if not (re.fullmatch(allowed, name) and is_one_line(name)):
        problem = f"{name!r} cannot run a service on {system.title()}. Name another account."
        raise typer.BadParameter(problem, param_hint="--user")
    return name
