"""What to do after `init`, as commands to paste."""

import shutil
import sys
import sysconfig
from pathlib import Path

from station.cli._init import _linux, _windows
from station.cli._init._host import Host, System

_NAME = "gauge-station"
# Each has `files`, `preparation`, `command` and `installation`.
SYSTEMS = {System.LINUX: _linux, System.WINDOWS: _windows}


def next_steps(host: Host, address: str) -> str:
    shell = SYSTEMS[host.system]
    program = _NAME if _is_on_the_path(host) else shell.command(host, *_program(host))
    steps = {
        "Try each device. Nothing moves.": [*shell.preparation(host), f"{program} doctor"],
        "Test the rig with a scrap part. It asks before each movement.": [f"{program} commission"],
        "Make the first account.": [f"{program} user add NAME --role admin"],
        f"Open {address}, and enter recipes and tooling under Set-up.": [f"{program} run"],
        "Stop it with Ctrl+C, and have the service and the kiosk start by themselves.": list(
            shell.installation(host)
        ),
    }
    text = ""
    for number, (purpose, commands) in enumerate(steps.items(), 1):
        text += f"{number}. {purpose}\n"
        text += "".join(f"     {command}\n" for command in commands)
    return text


def installation(host: Host) -> str:
    shell = SYSTEMS[host.system]
    commands = dict.fromkeys((*shell.preparation(host), *shell.installation(host)))
    return "".join(f"{command}\n" for command in commands)


def _program(host: Host) -> list[str]:
    script = _our_script(host)
    return [script] if script else [str(host.python), "-m", "station"]


def _is_on_the_path(host: Host) -> bool:
    ours, found = _our_script(host), shutil.which(_NAME)
    return bool(host.is_this_account and ours and found and Path(ours).samefile(found))


def _our_script(host: Host) -> str | None:
    if str(host.python) != sys.executable:
        return None
    return shutil.which(_NAME, path=sysconfig.get_path("scripts"))
