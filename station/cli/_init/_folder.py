"""Gathers every file, and only then writes them."""

from collections.abc import Iterable
from pathlib import Path

from drivers import lasting_names, list_ports, may_be_renamed
from station.cli._init._host import AUTOSTART, THIS_SYSTEM, Host
from station.cli._init._interview import asked, at_a_terminal, completed
from station.cli._init._steps import SYSTEMS, installation, next_steps
from station.cli._options import CONFIG
from station.model import InputError, say
from station.runtime.resources import shipped, shipped_examples
from station.settings import QUESTIONS, Answers, station_toml

_STEPS = Path(AUTOSTART, "steps.txt")


def make_bench(folder: Path, flags: Answers, host: Host, *, ask: bool) -> None:
    # The files' names do not depend on the answers, so refuse before any question is asked.
    _require_free(folder, _files(completed({}), host))
    given = asked(flags) if ask and at_a_terminal() else flags
    answers = completed(given)
    if host.system is THIS_SYSTEM:
        answers = _with_lasting_names(answers, given)
    for name, content in _files(answers, host).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if name == CONFIG:  # It may come to hold passwords.
            (folder / name).touch(0o600)
        (folder / name).write_bytes(content)
    _report(folder, host, given, answers)


def write_starters(folder: Path, address: str) -> str:
    """For this PC and this account. Gives the commands that install them."""
    host = Host.described(folder)
    commands = installation(host)
    (folder / AUTOSTART).mkdir(exist_ok=True)
    for name, content in (_starters(host, address) | {_STEPS: commands.encode()}).items():
        (folder / name).write_bytes(content)
    return commands


def _with_lasting_names(answers: Answers, given: Answers) -> Answers:
    """For each adapter that was named and is plugged in now."""
    ports = lasting_names(list_ports()).items()
    lasting = {port.device: name for name, port in ports if may_be_renamed(port.device)}
    named = {text for key, text in given.items() if key.endswith("_port")} & lasting.keys()
    return {key: lasting[text] if text in named else text for key, text in answers.items()}


def _starters(host: Host, address: str) -> dict[Path, bytes]:
    """The files that start the station at boot."""
    files = SYSTEMS[host.system].files(host, address)
    return {Path(AUTOSTART, name): content for name, content in files.items()}


def _files(answers: Answers, host: Host) -> dict[Path, bytes]:
    return {
        **_starters(host, _address(answers)),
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
