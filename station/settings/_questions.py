"""What `init` must know, when it must know it, and what it takes if it is not told.

An answer is text, under the name of its flag. A reader raises ValueError for a wrong one.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from drivers import PROTOCOL_NAMES, FrameProfile, IndicatorProfile, IoProfile, LoadCellProfile
from station.language import LANGUAGES
from station.model import FrameKind
from station.settings._profiles import has_watchdog, names

Answers = Mapping[str, str]
Reader = Callable[[str, Sequence[str]], str]

NO_MODULE, USUAL_MODULE = "none", "icpdas-tm-r5"
_DEVICES = ("frame", "transmitter", "module", "gauge")
_FACTORY_UNIT_IDS = {"owen-mv110-1td": 16}


def _text(text: str, _: Sequence[str]) -> str:
    return text


def _choice(text: str, choices: Sequence[str]) -> str:
    if text not in choices:
        raise ValueError(f"Choose from {', '.join(choices)}.")
    return text


def _profile(text: str, choices: Sequence[str]) -> str:
    if text in choices:
        return text
    if not Path(text).is_file():
        raise ValueError(f"Choose from {', '.join(choices)}, or give the path of your own profile.")
    return str(Path(text).absolute())


def _module(text: str, choices: Sequence[str]) -> str:
    if text in names(IoProfile) and text not in choices:
        raise ValueError(f"A valve needs a module with a watchdog: {', '.join(choices)}.")
    return _profile(text, choices)


def port(text: str, _: Sequence[str]) -> str:
    if not re.fullmatch(r"[/\\].+|COM\d+|usb:.+|\w+://.+", text, re.IGNORECASE):
        raise ValueError(
            "Write a port as /dev/ttyUSB0, COM3, usb:SERIALNUMBER, socket://host:port or, "
            "for Modbus TCP, tcp://host:port."
        )
    return text


def _whole(lowest: int, highest: int, text: str, _: Sequence[str]) -> str:
    if not (text.isdecimal() and lowest <= int(text) <= highest):
        raise ValueError(f"Give a whole number from {lowest} to {highest}.")
    return str(int(text))


def _number(text: str, _: Sequence[str]) -> str:
    """Turn a decimal comma into a point. Leave one that may mark thousands: it is refused later."""
    if not re.fullmatch(r"(0|[1-9][0-9]*)([.,][0-9]+)?", text):
        raise ValueError("Give a number above zero, such as 9.80665.")
    return text if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else text.replace(",", ".")


@dataclass(frozen=True)
class Question:
    key: str
    prompt: str
    default: str | Callable[[Answers], str]
    read: Reader = _text
    choices: Callable[[Answers], Sequence[str]] = lambda _: ()
    applies: Callable[[Answers], bool] = lambda _: True

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    def usual(self, answers: Answers) -> str:
        return self.default if isinstance(self.default, str) else self.default(answers)


def _has_controller(answers: Answers) -> bool:
    return answers["rig"] == FrameKind.CONTROLLER


def _has_cell(answers: Answers) -> bool:
    return not _has_controller(answers)


def has_valve(answers: Answers) -> bool:
    return answers.get("rig") == FrameKind.VALVE


def has_module(answers: Answers) -> bool:
    return answers["module"] != NO_MODULE


def _has_modbus_gauge(answers: Answers) -> bool:
    return answers["gauge"] == "modbus"


def _modules(answers: Answers) -> list[str]:
    if has_valve(answers):
        return [name for name in names(IoProfile) if has_watchdog(name)]
    return [NO_MODULE, *names(IoProfile)]


def _free_port(answers: Answers, first: int) -> str:
    taken = {answers.get(f"{device}_port") for device in _DEVICES}
    candidates = (f"/dev/ttyUSB{number}" for number in count(first))
    return next(name for name in candidates if name not in taken)


def _module_port(answers: Answers) -> str:
    line = answers.get("transmitter_port", "tcp://")
    return _free_port(answers, 1) if line.startswith("tcp://") else line


def neighbours(device: str, answers: Answers) -> list[str]:
    """The other devices on this one's port."""
    ports = {other: answers.get(f"{other}_port") for other in _DEVICES if other != device}
    return [other for other, name in ports.items() if name == answers[f"{device}_port"]]


def _free_unit_id(device: str, answers: Answers) -> str:
    taken = {answers.get(f"{other}_unit_id") for other in neighbours(device, answers)}
    first = _FACTORY_UNIT_IDS.get(answers.get(device, ""), 1)
    return next(str(n) for n in count(first) if str(n) not in taken)


def _unit_id(device: str, applies: Callable[[Answers], bool]) -> Question:
    default, read = partial(_free_unit_id, device), partial(_whole, 0, 255)
    return Question(f"{device}_unit_id", "Its Modbus unit id", default, read, applies=applies)


QUESTIONS = (
    Question("name", "The bench's name, unique in the plant", "bench-1"),
    Question("language", "The language of its pages", "en", _choice, lambda _: list(LANGUAGES)),
    Question(
        "rig",
        "What applies the load: a PLC, a cylinder with one valve, or a hand",
        FrameKind.CONTROLLER.value,
        _choice,
        lambda _: [rig.value for rig in FrameKind],
    ),
    Question(
        "frame_profile",
        "The controller's register profile",
        "reference",
        _profile,
        lambda _: names(FrameProfile),
        _has_controller,
    ),
    Question(
        "frame_port", "The controller's port", "tcp://127.0.0.1:5020", port, applies=_has_controller
    ),
    _unit_id("frame", _has_controller),
    Question(
        "transmitter",
        "The load cell's transmitter",
        "laumas-tlb",
        _profile,
        lambda _: names(LoadCellProfile),
        _has_cell,
    ),
    Question(
        "transmitter_port",
        "The transmitter's port",
        partial(_free_port, first=1),
        port,
        applies=_has_cell,
    ),
    _unit_id("transmitter", _has_cell),
    Question(
        "scale_n",
        "Newtons for each count that it sends: 9.80665 for kg, 0.980665 if it counts in 0.1 kg",
        "1",
        _number,
        applies=_has_cell,
    ),
    Question(
        "module",
        "The output module, for a valve or for lamps",
        lambda answers: USUAL_MODULE if has_valve(answers) else NO_MODULE,
        _module,
        _modules,
    ),
    Question("module_port", "The module's port", _module_port, port, applies=has_module),
    _unit_id("module", has_module),
    Question(
        "gauge",
        "The indicator's protocol (keyboard for a dial read by eye)",
        "mitutoyo-mux",
        _choice,
        lambda _: list(PROTOCOL_NAMES),
    ),
    Question(
        "gauge_profile",
        "The indicator's register profile",
        "indicator-sign-magnitude",
        _profile,
        lambda _: names(IndicatorProfile),
        _has_modbus_gauge,
    ),
    Question(
        "gauge_scale",
        "Millimetres for each count that it sends: 0.001, or 0.0001 for a finer one",
        "0.001",
        _number,
        applies=_has_modbus_gauge,
    ),
    Question(
        "gauge_port",
        "The indicator's port",
        partial(_free_port, first=0),
        port,
        applies=lambda answers: answers["gauge"] != "keyboard",
    ),
    _unit_id("gauge", _has_modbus_gauge),
    Question("web_port", "The port of the station's pages", "8080", partial(_whole, 1, 65_535)),
)


def with_the_usual(given: Answers) -> Answers:
    """Adds the default of each question that applies."""
    answers = dict(given)
    for question in QUESTIONS:
        if question.key not in answers and question.applies(answers):
            answers[question.key] = question.usual(answers)
    return answers
