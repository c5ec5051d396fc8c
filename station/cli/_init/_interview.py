"""From flags, and from a person's answers, to a set of answers that makes working settings."""

import sys
from collections.abc import Mapping
from itertools import product

import typer

from station.cli._init._quoting import is_one_line
from station.cli._options import Rig
from station.model import InputError
from station.settings import (
    QUESTIONS,
    USUAL_MODULE,
    Answers,
    Question,
    port,
    ports_of_this_pc,
    require_valid,
)

_WRONG = (InputError, typer.BadParameter)
# The answers that decide which other questions there are. The first of each is the default.
_FORKS: tuple[tuple[Answers, ...], ...] = (
    ({}, {"rig": Rig.VALVE.value}, {"rig": Rig.MANUAL.value}),
    ({}, {"module": USUAL_MODULE}),
    ({}, {"gauge": "modbus"}),
)


def at_a_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def completed(given: Answers) -> Answers:
    """Add a default for each answer that is not given, and check the whole."""
    answers = dict(given)
    for question in QUESTIONS:
        if question.key in given:
            answers[question.key] = _read(question, given[question.key], answers)
        elif question.applies(answers):
            answers[question.key] = question.usual(answers)
    require_valid(answers)
    return answers


def asked(flags: Answers) -> Answers:
    _require_possible(flags)
    print("Enter takes what is in brackets. Nothing is written before the last answer.")
    answers = dict(flags)
    for question in QUESTIONS:
        if question.key not in flags and question.applies(answers):
            answers[question.key] = _ask(question, answers)
    return answers


def _read(question: Question, text: str, answers: Answers) -> str:
    try:
        if not question.applies(answers):
            raise ValueError(f"{_outline(answers)} has no use for {question.flag}.")
        if not is_one_line(text):
            raise ValueError("Leave out control characters.")
        return question.read(text, question.choices(answers))
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint=question.flag) from None


def _outline(answers: Answers) -> str:
    forks = (f"--{key} {answers[key]}" for key in ("rig", "module", "gauge") if key in answers)
    return f"A bench with {' '.join(forks)}"


def _require_possible(answers: Answers) -> None:
    """Refuse the answers so far only if no later answers could make them valid."""
    problems = []
    for rig, module, gauge in product(*_FORKS):
        try:
            completed({**rig, **module, **gauge, **answers})
        except _WRONG as problem:
            problems.append(problem)
        else:
            return
    raise next((each for each in problems if "has no use for --" not in str(each)), problems[0])


def _ask(question: Question, answers: Answers) -> str:
    menu = (
        ports_of_this_pc()
        if question.read is port
        else dict.fromkeys(question.choices(answers), "")
    )
    numbered = {str(number): value for number, value in enumerate(menu, 1)}
    print()
    for number, value in numbered.items():
        print(f"{number:>4}  {value}  {menu[value]}".rstrip())
    while True:
        typed = typer.prompt(question.prompt, default=_offer(question, answers, menu)).strip()
        answer = numbered.get(typed, typed)
        try:
            _require_possible({**answers, question.key: answer})
        except _WRONG as problem:
            print(problem)
        else:
            return _read(question, answer, answers)


def _offer(question: Question, answers: Answers, menu: Mapping[str, str]) -> str:
    """The default to offer. For a port, a free one of this PC is better than the usual name."""
    usual = question.usual(answers)
    if question.read is not port or "://" in usual or usual in answers.values():
        return usual
    free = [name for name in menu if name not in answers.values()]
    return min(free, key=lambda name: not name.startswith("usb:"), default=usual)
