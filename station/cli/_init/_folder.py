"""Gathers every file, and only then writes them."""

from collections.abc import Iterable
from pathlib import Path

from station.cli._init import _linux, _windows
from station.cli._init._host import AUTOSTART, Host, System
from station.cli._init._interview import asked, at_a_terminal, completed
from station.cli._init._questions import QUESTIONS, Answers
from station.cli._init._station_toml import station_toml
from station.cli._init._steps import next_steps
from station.cli._options import CONFIG
from station.model import InputError, say
from station.runtime.resources import shipped, shipped_examples

_STEPS = Path(AUTOSTART, "steps.txt")


def make_bench(folder: Path, flags: Answers, host: Host, *, ask: bool) -> None:
    # The files' names do not depend on the answers, so refuse before any question is asked.
    _require_free(folder, _files(completed({}), host))
    given = asked(flags) if ask and at_a_terminal() else flags
    answers = completed(given)
    for name, content in _files(answers, host).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if name == CONFIG:  # It may come to hold passwords.
            (folder / name).touch(0o600)
        (folder / name).write_bytes(content)
    _report(folder, host, given, answers)


def _files(answers: Answers, host: Host) -> dict[Path, bytes]:
    system = _windows if host.system is System.WINDOWS else _linux
    starters = system.files(host, _address(answers))
    return {
        **{Path(AUTOSTART, name): content for name, content in starters.items()},
        _STEPS: next_steps(host, _address(answers)).encode(),
        **_examples(),
        CONFIG: station_toml(answers).encode(),
    }


def _examples() -> dict[Path, bytes]:
    paths = sorted(path for kind in ("toml", "csv", "st") for path in shipped_examples(f"*.{kind}"))
    return {path.relative_to(shipped("config")): path.read_bytes() for path in paths}


def _address(answers: Answers) -> str:
    return f"http://127.0.0.1:{answers['web_port']}"


def _require_free(folder: Path, names: Iterable[Path]) -> None:
    taken = [folder / name for name in names if (folder / name).exists()]
    if taken:
        problem = say("exists", "This file exists already. Choose an empty folder.")
        raise InputError(problem.at(str(folder / CONFIG if folder / CONFIG in taken else taken[0])))


def _report(folder: Path, host: Host, given: Answers, answers: Answers) -> None:
    print(f"\nWrote {folder / CONFIG}, examples, and {host.system.title()} files in {AUTOSTART}.")
    print(f"The service will run as {host.user}, in {host.folder}, with {host.python}.")
    if host.user == "root":
        print(
            "It is safer as an account of its own: run init into an empty folder with --user NAME."
        )
    assumed = [each for each in QUESTIONS if each.key in answers and each.key not in given]
    if assumed:
        print(f"These were not given, so check them in {CONFIG}:")
        print(*(f"     {each.flag} {answers[each.key]}" for each in assumed), sep="\n")
    if answers["gauge"] == "custom":
        print(f"Describe your gauge under [indicators.main] in {CONFIG} before you go on.")
    print(f"\nNext (also in {_STEPS}):\n{next_steps(host, _address(answers))}", end="")
