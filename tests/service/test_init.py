"""From nothing to a bench that starts by itself."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import httpx
import pytest

from drivers import PortInfo
from simulators import Simulator, Wiring
from station.cli._init import _interview
from station.runtime.resources import shipped
from station.settings import Station
from tests.support.processes import command, free_port, serving, started, wait_for

AWKWARD = "Стенд №1 50%h $HOME ${USER} \"a\" 'b' `c` & d\\"
TASK = {"": "http://schemas.microsoft.com/windows/2004/02/mit/task"}

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def init(folder, *flags):
    result = command("init", folder, *flags)
    assert result.returncode == 0, result.stderr
    return result.stdout


def written(folder):
    return tomllib.loads((folder / "station.toml").read_text("utf-8"))


def unit_of(folder):
    text = (folder / "autostart/gauge-station.service").read_text("utf-8")
    return dict(re.findall(r"^(\w+)=(.*)$", text, re.MULTILINE))


def flags_for(simulator):
    tables = simulator.settings()
    gauge = tables["indicators"]["main"]
    flags = {"rig": simulator.wiring.rig, "gauge": gauge["protocol"]}
    for device, table, profile in (
        ("frame", tables["frame"], "frame-profile"),
        ("transmitter", tables.get("load_cell", {}), "transmitter"),
        ("module", tables.get("io", {}), "module"),
        ("gauge", gauge, "gauge-profile"),
    ):
        names = {"port": f"{device}-port", "unit_id": f"{device}-unit-id"}
        names |= {"profile": profile, "scale_n": "scale-n"}
        flags |= {flag: table[key] for key, flag in names.items() if key in table}
    return [f"--{flag}={value}" for flag, value in flags.items()]


def test_with_no_flags_the_settings_are_the_shipped_ones(tmp_path):
    printed = init(tmp_path)
    example = (shipped("config") / "station.toml").read_text("utf-8")
    assert (tmp_path / "station.toml").read_text("utf-8") == example
    assert (tmp_path / "recipes/bush-34-test-a.toml").exists()
    assert re.search(r"(?s) doctor\n.* commission\n.* user add .* run\n.*autostart", printed)
    assert printed.endswith((tmp_path / "autostart/steps.txt").read_text("utf-8"))
    # A second init in this folder would be refused.
    assert ("into an empty folder with --user" in printed) == ("run as root," in printed)


@pytest.mark.parametrize(
    ("wiring", "sections"),
    [
        (Wiring(frame_profile="alternative", protocol="opto-rs"), set()),
        (Wiring(protocol="keyboard", signals=True), {"io"}),
        (Wiring(rig="valve"), {"load_cell", "io"}),
        (Wiring(rig="valve", protocol="modbus", rtu=True), {"load_cell", "io"}),
        (Wiring(rig="manual", transmitter="seneca-z-sg"), {"load_cell"}),
    ],
    ids=["controller", "dial and lamps", "valve", "valve on one line", "manual"],
)
def test_doctor_finds_each_rig_as_it_was_described(tmp_path, wiring, sections):
    with Simulator(wiring=wiring) as simulator:
        init(tmp_path, *flags_for(simulator))
        result = command("doctor", cwd=tmp_path)
    assert result.returncode == 0, result.stdout
    settings = written(tmp_path)
    assert settings.keys() & {"load_cell", "io"} == sections
    assert settings["rules"] == ({"stroke_timeout_ms": 60000} if wiring.rig == "manual" else {})


@pytest.mark.parametrize(("make", "ids"), [("laumas-tlb", (1, 2)), ("owen-mv110-1td", (16, 1))])
def test_devices_on_one_line_get_their_own_unit_ids(tmp_path, make, ids):
    printed = init(tmp_path, "--rig=valve", "--transmitter", make, "--transmitter-port=COM4")
    cell, io = (written(tmp_path)[section] for section in ("load_cell", "io"))
    assert (io["port"], (cell["unit_id"], io["unit_id"])) == ("COM4", ids)
    assert f"--module-unit-id {ids[1]}\n" in printed


def test_the_commented_keys_work_once_uncommented(tmp_path):
    init(tmp_path, "--rig=valve", "--module=wirenboard-mr6", "--gauge=custom")
    path = tmp_path / "station.toml"
    assert Station.read(path).settings.indicators["main"].request is None
    text = re.sub(r"(?m)^# (?=\w+ = )|^listen = .*", "", path.read_text("utf-8"))
    path.write_text(text, "utf-8")
    station = Station.read(path)
    assert len(station.wiring().devices().io.settings.inputs) == 3
    assert station.settings.indicators["main"].request == "?\r"


def test_text_comes_back_from_the_settings_as_it_was_given(tmp_path):
    port = f"\\\\.\\{AWKWARD}"
    profile = shutil.copy(shipped("config") / "profiles/laumas-tlb.toml", tmp_path / "мой $.toml")
    flags = ("--name=Стенд-1", "--language=ru", "--rig=manual", "--scale-n=9,80665")
    init(tmp_path / "bench", *flags, "--gauge-port", port, "--transmitter", profile)
    settings = Station.read(tmp_path / "bench/station.toml").settings
    assert (settings.station, settings.web.language) == ("Стенд-1", "ru")
    assert (settings.indicators["main"].port, settings.load_cell.profile) == (port, str(profile))
    assert str(settings.load_cell.scale_n) == "9.80665"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--gauge sylvac", "opto-rs"),
        ("--name a/b", "only letters"),
        ("--web-port 0", "1 to 65535"),
        ("--gauge-port 3", "COM3"),
        ("--gauge-port 'COM3\n[web]'", "control characters"),
        ("--transmitter laumas-tlb", "--rig controller has no use for --transmitter"),
        ("--gauge keyboard --gauge-port COM3", "no use for --gauge-port"),
        ("--rig manual --transmitter icpdas-tm-r5", "laumas-tlb"),
        ("--rig manual --scale-n 0", "scale_n"),
        ("--rig valve --module waveshare-relay", "watchdog"),
        ("--rig valve --transmitter-unit-id 3 --module-unit-id 3", "unit_id of its own"),
        ("--rig manual --transmitter-port COM3 --gauge-port COM3", "cannot carry both"),
        ("--system linux --user 'a b'", "--user"),
        ("--system windows --python python.exe", "whole path"),
        (r"--system windows --bench-folder 'C:\%TEMP%'", "Task Scheduler"),
    ],
)
def test_a_wrong_flag_writes_nothing(tmp_path, flags, words):
    result = command("init", tmp_path / "bench", *shlex.split(flags))
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert not (tmp_path / "bench").exists()


def test_a_service_file_is_not_overwritten_either(tmp_path):
    (theirs := tmp_path / "autostart/kiosk.sh").parent.mkdir()
    theirs.write_text("mine")
    result = command("init", tmp_path, "--system=linux")
    assert (result.returncode, "kiosk.sh: This file exists" in result.stderr) == (2, True)
    assert (theirs.read_text(), list(tmp_path.iterdir())) == ("mine", [theirs.parent])


def at_a_terminal(folder, *flags, typed=""):
    """Gives the exit status and the screen."""
    ours, theirs = os.openpty()
    with os.fdopen(ours, "r+b", buffering=0) as terminal:
        with os.fdopen(theirs) as line:
            terminal.write(typed.encode())
            with started(["init", folder, *flags], [line.fileno()] * 3, cwd=None) as process:
                status = process.wait(60)
        return status, b"".join(_until_hung_up(terminal)).decode()


def _until_hung_up(terminal):
    try:
        yield from iter(lambda: terminal.read(4096), b"")
    except OSError:
        return


@on_linux
def test_a_terminal_is_asked_what_the_flags_leave_open_and_again_if_wrong(tmp_path):
    answers = [
        *("my bench", "bench-7"),
        *("hydraulic", "2"),
        *("owen-mv110-1td", "", "9.80665"),
        *("waveshare-relay", "", "COM4", "16", ""),
        *("opto-rs", "COM4", "COM5", ""),
    ]
    flags = ("--language=ru", "--transmitter-port=COM4")
    status, screen = at_a_terminal(tmp_path, *flags, typed="\n".join([*answers, ""]))
    assert status == 0, screen
    for words in ("only letters", "Choose from", "watchdog", "of its own", "cannot carry both"):
        assert words in screen
    settings = written(tmp_path)
    assert (settings["station"], settings["frame"]) == ("bench-7", {"kind": "valve"})
    assert (settings["load_cell"]["unit_id"], settings["io"]["unit_id"]) == (16, 1)
    assert (settings["web"]["language"], settings["indicators"]["main"]["port"]) == ("ru", "COM5")


@on_linux
@pytest.mark.parametrize(
    ("flag", "typed", "status"),
    [("--no-questions", "", 0), ("--gauge=sylvac", "", 2), ("--rig=valve", "bench-7\n\x04", 1)],
    ids=["skipped", "wrong flag", "given up"],
)
def test_the_questions_can_end_early(tmp_path, flag, typed, status):
    assert at_a_terminal(tmp_path / "bench", flag, typed=typed)[0] == status
    assert (tmp_path / "bench").exists() == (status == 0)


def test_the_serial_ports_are_offered(monkeypatch):
    ports = [PortInfo("COM1", "Built in", None), PortInfo("COM7", "FT232R", "FT4XQ2")]
    monkeypatch.setattr("station.settings._trials.list_ports", lambda: ports)
    typed = {"The indicator's port": "1"}
    monkeypatch.setattr("typer.prompt", lambda prompt, default: typed.get(prompt, default))
    answers = _interview.asked({"rig": "manual"})
    assert (answers["transmitter_port"], answers["gauge_port"]) == ("usb:FT4XQ2", "COM1")


@pytest.fixture
def awkward(tmp_path):
    """A bench, and the environment that runs it, under a name that every format must escape."""
    (top := tmp_path / AWKWARD).mkdir()
    (top / "venv").symlink_to(sys.prefix)
    python = top / "venv" / Path(sys.executable).relative_to(sys.prefix)
    with Simulator() as simulator:
        flags = ("--python", python, "--web-port", free_port(), *flags_for(simulator))
        init(top / AWKWARD, *flags)
        yield top / AWKWARD


def as_systemd_reads(folder):
    unit = shutil.copy(folder / "autostart/gauge-station.service", folder.parent.parent)
    line = ["systemd-analyze", "verify", unit]
    result = subprocess.run(line, capture_output=True, text=True)
    assert (result.returncode, "gauge-station.service" in result.stderr) == (0, False), (
        result.stderr
    )
    environment = os.environ | {"SYSTEMD_LOG_LEVEL": "debug"}
    dump = subprocess.run(line, capture_output=True, text=True, env=environment).stdout
    return dict(re.findall(r"^\s+([\w ]+): (.*)$", dump, re.MULTILINE))


@contextmanager
def started_by_its_unit(folder):
    unit = as_systemd_reads(folder)
    # It prints the words quoted for a shell, and turns $$ into $ only as it starts them.
    split = ["sh", "-c", f"printf '%s\\n' {unit['Command Line']}"]
    words = subprocess.check_output(split, text=True).splitlines()
    assert "$" not in "".join(words).replace("$$", "")
    assert unit["ReadWritePaths"] == f"/tmp {folder}"
    program = [word.replace("$$", "$") for word in words]
    with serving(program=program, cwd=unit["WorkingDirectory"]) as station:
        yield station


@pytest.mark.skipif(
    not (shutil.which("systemd-analyze") and shutil.which("gio")), reason="needs systemd and GLib"
)
def test_the_unit_starts_the_station_and_the_kiosk_waits_for_it(awkward, tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "chromium"
    browser.write_text(f'#!/bin/sh\necho "$@" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    entry = awkward / "autostart/gauge-station-kiosk.desktop"
    # The kiosk ends when it has opened the page, or else after a minute.
    launch = ["timeout", "60", "sh", "-c", 'gio launch "$0" | cat', entry]
    with subprocess.Popen(launch, env=environment) as kiosk:
        with pytest.raises(subprocess.TimeoutExpired):
            kiosk.wait(0.5)
        with started_by_its_unit(awkward) as station:
            wait_for(opened.exists, "the kiosk")
            *options, page = opened.read_text().split()
            assert ("--kiosk" in options, page) == (True, f"{station.url}/bench")
            assert httpx.get(page, follow_redirects=True).status_code == 200
    assert (awkward / "station.db").exists()


@pytest.mark.parametrize(
    ("python", "folder", "protection"),
    [
        ("/opt/gauge/bin/python", "/srv/bench", "yes"),
        ("/opt/gauge/bin/python", "/home/anna/bench", "read-only"),
        ("/home/anna/venv/bin/python", "/srv/bench", "read-only"),
    ],
)
def test_the_unit_does_not_lock_the_service_out(tmp_path, python, folder, protection):
    flags = ("--system=linux", "--user=anna", "--python", python, "--bench-folder", folder)
    printed, unit = init(tmp_path, *flags), unit_of(tmp_path)
    assert (unit["ProtectHome"], unit["ReadWritePaths"]) == (protection, f"/tmp {folder}")
    assert (unit["User"], unit["ProtectSystem"]) == ("anna", "strict")
    assert f"chown -R anna: {folder}\n" in printed
    assert f"sudo -u anna {python} -m station doctor\n" in printed


def test_the_tasks_for_windows_name_its_paths(tmp_path):
    folder, python = r"D:\Стенд & O'Neil’s 50% $x", r"C:\Program Files\R&D\python.exe"
    flags = ("--python", python, "--bench-folder", folder, "--user", r"ЦЕХ\Анна", "--web-port=81")
    printed = init(tmp_path, "--system=windows", *flags)
    station, kiosk = (
        ElementTree.parse(tmp_path / f"autostart/{name}-task.xml") for name in ("station", "kiosk")
    )
    action = [each.text for each in station.find("Actions/Exec", TASK)]
    assert action == [f'"{python}"', "-P -m station run", folder]
    assert station.findtext(".//UserId", namespaces=TASK) == r"ЦЕХ\Анна"
    script = kiosk.findtext(".//Arguments", namespaces=TASK).partition(" -File ")[2]
    assert script == rf'"{folder}\autostart\kiosk.ps1"'
    assert "'http://127.0.0.1:81'" in (tmp_path / "autostart/kiosk.ps1").read_text("utf-8-sig")
    assert r"-LiteralPath 'D:\Стенд & O''Neil’’s 50% $x'" in printed
