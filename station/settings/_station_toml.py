"""The shipped station.toml, with this bench's name and devices in place of the example's."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit

from station.exchange import parse_toml
from station.model import FrameKind
from station.runtime.resources import shipped
from station.settings._environment import escaped
from station.settings._profiles import lacks_inputs
from station.settings._questions import Answers, has_module, has_valve, neighbours
from station.settings._station import Station

# How long a stroke may take on a manual frame.
HAND_STROKE_MS = 60_000
_COMMENT_COLUMN = 38
_PORTS = "or COM3, or socket://host:port"
_OWN_PROFILE = "or the path of a register profile"


def station_toml(answers: Answers) -> str:
    settings: Any = tomlkit.parse((shipped("config") / "station.toml").read_text("utf-8"))
    settings["station"] = escaped(answers["name"])
    settings["web"]["port"] = int(answers["web_port"])
    settings["web"]["language"] = answers["language"]
    # The devices' sections are mostly comments and keys to uncomment, so they are written as text.
    paragraphs = tomlkit.dumps(settings).split("\n\n")
    return "\n\n".join(_fitted(paragraph, answers) for paragraph in paragraphs)


def without_devices(text: str) -> str:
    sections = ("[frame]", "[indicators.main]")
    return "\n\n".join(each for each in text.split("\n\n") if not each.startswith(sections))


def require_valid(answers: Answers) -> None:
    """Reads the text as `run` will. No port is opened."""
    Station.of(parse_toml(station_toml(answers)), Path("station.toml")).wiring().devices()


def _fitted(paragraph: str, answers: Answers) -> str:
    if paragraph.startswith("[frame]"):
        return "\n".join(_rig(answers))
    if paragraph.startswith("[indicators.main]"):
        return "\n".join(_indicator(answers))
    if "\n[rules]\n" in paragraph and answers["rig"] == FrameKind.MANUAL:
        slow = _line(
            f"stroke_timeout_ms = {HAND_STROKE_MS}", "not the default: a hand pump is slow"
        )
        return f"{paragraph}{slow}\n"
    return paragraph


def _rig(answers: Answers) -> Iterator[str]:
    yield "[frame]"
    yield from (
        _controller(answers) if answers["rig"] == FrameKind.CONTROLLER else _cell_frame(answers)
    )
    if has_module(answers):
        yield from _io(answers)


def _controller(answers: Answers) -> Iterator[str]:
    yield f"port = {_string(answers['frame_port'])}"
    yield _line(f"profile = {_string(answers['frame_profile'])}", _OWN_PROFILE)
    if answers["frame_unit_id"] != "1" or not answers["frame_port"].startswith("tcp://"):
        yield from _unit("frame", answers)


def _cell_frame(answers: Answers) -> Iterator[str]:
    yield _line(f"kind = {_string(answers['rig'])}", "docs/rigs.md has the wiring")
    yield _line("# rated_load_n = 20000", "the most that the frame and its cell may carry")
    yield "\n[load_cell]"
    yield from _modbus("transmitter", answers["transmitter"], answers)
    scale = "newtons a count: 9.80665 for 1 kg, 0.980665 for 0.1 kg"
    yield _line(f"scale_n = {answers['scale_n']}", scale)
    yield _line("direction = 1", "-1 if its reading falls under load")


def _io(answers: Answers) -> Iterator[str]:
    yield "\n# Outputs and inputs count from zero. Take the # off each signal that is wired.\n[io]"
    yield from _modbus("module", answers["module"], answers)
    if has_valve(answers):
        yield _line("valve = 0", "wire the guard and the emergency stop in series")
    # A module with nothing to do is refused.
    lamps = "# " if has_valve(answers) else ""
    yield _line(f"{lamps}pass_output = 1", "on after a good part")
    yield _line(f"{lamps}fail_output = 2", "on after a bad part")
    yield _line("# ready_output = 3", "on while the bench can start")
    if lacks_inputs(answers["module"]):
        yield "# These need a module that has inputs:"
    yield _line("# start_input = 0", "a button or a pedal")
    yield _line("# bin_input = 1", "a sensor on the reject bin")
    if has_valve(answers):
        yield _line("# guard_input = 2", "on while the guard is closed")


def _indicator(answers: Answers) -> Iterator[str]:
    protocol = answers["gauge"]
    yield f"[indicators.main]\nprotocol = {_string(protocol)}"
    if protocol == "keyboard":
        yield _line("step_mm = 0.001", "the dial's resolution")
    elif protocol == "modbus":
        yield from _modbus("gauge", answers["gauge_profile"], answers)
        yield _line(f"scale = {answers['gauge_scale']}", "mm a count: compare with its display")
    else:
        yield _line(f"port = {_string(answers['gauge_port'])}", _PORTS)
    yield _line("direction = 1", "-1 if its reading falls as the gap opens")
    if protocol == "custom":
        yield from _custom_gauge()


def _custom_gauge() -> Iterator[str]:
    # No request is guessed, since one gauge's read request resets another.
    yield "# Fill these in from the gauge's manual; docs/devices.md explains them."
    yield _line("listen = true", "sends nothing; take this out once there is a request")
    yield _line(r'# request = "?\r"', "what asks for one reading")
    yield _line(r'terminator = "\r"', "what ends a reply")
    yield _line(r"pattern = '(?P<value>[+-]\d+\.\d+)'", "must match the whole reply")
    yield _line("# scale = 1", "mm for each 1 in the reply")
    yield _line("# baud = 9600", "also data_bits, parity and stop_bits")


def _modbus(device: str, profile: str, answers: Answers) -> Iterator[str]:
    yield _line(f"port = {_string(answers[f'{device}_port'])}", "a serial port, or tcp://host:port")
    yield _line(f"profile = {_string(profile)}", _OWN_PROFILE)
    yield from _unit(device, answers)


def _unit(device: str, answers: Answers) -> Iterator[str]:
    shared = "; each on this port needs its own" if neighbours(device, answers) else ""
    yield _line(f"unit_id = {answers[f'{device}_unit_id']}", f"as set on the device{shared}")
    if not answers[f"{device}_port"].startswith(("tcp://", "socket://")):
        yield _line("# baud = 9600", "as set on the device; also parity and stop_bits")


def _string(text: str) -> str:
    return tomlkit.string(escaped(text)).as_string()


def _line(setting: str, comment: str) -> str:
    return f"{setting:{_COMMENT_COLUMN - 2}}  # {comment}"
