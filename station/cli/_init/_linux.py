"""A systemd unit, and a kiosk that starts with the desktop."""

import shlex
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from station.cli._init._host import AUTOSTART, RUN, THIS_SYSTEM, Host
from station.cli._init._quoting import desktop_word, systemd_command, systemd_value, systemd_word
from station.cli._init._templates import filled
from station.runtime.resources import shipped

_UNIT, _DESKTOP, _KIOSK = "gauge-station.service", "gauge-station-kiosk.desktop", "kiosk.sh"
_HOMES = ("/home", "/root", "/run/user", "/var/home")


def files(host: Host, address: str) -> dict[str, bytes]:
    texts = {
        _UNIT: _unit(host),
        _DESKTOP: filled(_DESKTOP, script=desktop_word(str(host.folder / AUTOSTART / _KIOSK))),
        _KIOSK: filled(_KIOSK, address=address, python=shlex.quote(str(host.python))),
    }
    return {name: text.encode() for name, text in texts.items()}


def preparation(host: Host) -> Iterator[str]:
    folder = shlex.quote(str(host.folder))
    if not host.is_this_account:
        yield f"id {host.user} || sudo useradd --system {host.user}"
        yield f"sudo usermod --append --groups dialout {host.user}"
        yield f"sudo chown -R {host.user}: {folder}"
    yield f"cd {folder}"


def command(host: Host, *words: str) -> str:
    """Run it as the service's account, which cannot open a database or lock made by another."""
    return shlex.join(words if host.is_this_account else ("sudo", "-u", host.user, *words))


def installation(_: Host) -> Iterator[str]:
    yield f"sudo install -m 644 {AUTOSTART}/{_UNIT} /etc/systemd/system/"
    yield "sudo systemctl enable --now gauge-station"
    yield "# As the user who is signed in to the desktop:"
    yield f"install -D -m 644 -t ~/.config/autostart {AUTOSTART}/{_DESKTOP}"


def _unit(host: Host) -> str:
    changes = {
        "User": host.user,
        "StateDirectory": None,
        "StateDirectoryMode": None,
        # The slash keeps a last space or backslash of the name from being read as syntax.
        "WorkingDirectory": systemd_value(f"{host.folder}/"),
        "Environment": systemd_word(f"HOME={host.folder}"),
        "ExecStart": systemd_command(str(host.python), *RUN),
        "ProtectHome": "read-only" if _needs_a_home(host) else "yes",
        "ReadWritePaths": f"/tmp {systemd_word(str(host.folder))}",
        # The account may be the desktop's too, whose shared memory this would remove.
        "RemoveIPC": None,
    }
    lines = (shipped("config") / "deploy" / _UNIT).read_text("utf-8").splitlines()
    return "".join(_changed(line, changes) for line in lines)


def _changed(line: str, changes: Mapping[str, str | None]) -> str:
    key = line.partition("=")[0]
    if key not in changes:
        return f"{line}\n"
    return "" if changes[key] is None else f"{key}={changes[key]}\n"


def _needs_a_home(host: Host) -> bool:
    paths = [host.folder, host.python]
    if host.system is THIS_SYSTEM:
        paths += [Path(path).resolve() for path in paths]
    if str(host.python) == sys.executable:
        paths += [Path(sys.base_prefix).resolve(), Path(__file__).resolve()]
    return any(path.is_relative_to(home) for path in paths for home in _HOMES)
