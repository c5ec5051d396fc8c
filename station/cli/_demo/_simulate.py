"""The simulated bench alone: its settings on standard output, all else on standard error."""

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from simulators import HELP, Rehearsal, Scenario, Simulator
from station.cli._terminal import typed_lines
from station.exchange import read_toml
from station.model import InputError, say, validated

_WAKE_S = 0.2  # on Windows a wait without end cannot be interrupted


def run_simulator(
    scenario: Path | None,
    *,
    frame_port: int,
    indicator_port: int,
    protocol: str | None,
    pty: bool,
    rig: str | None = None,
    encoding: str | None = None,
) -> None:
    script = Scenario()
    if scenario:
        script = read_toml(scenario, partial(validated, Scenario), encoding)
    actions: SimpleQueue[Callable[[], str] | None] = SimpleQueue()
    with _signals(lambda: actions.put(None)), ExitStack() as stack:
        try:
            simulator = stack.enter_context(
                _build(script, frame_port, indicator_port, pty, protocol=protocol, rig=rig)
            )
        except (OSError, ValueError, OverflowError) as error:
            detail = str(getattr(error, "strerror", None) or error).rstrip(".")
            raise InputError(
                say("bad_value", "This cannot be used: {detail}.", detail=detail)
            ) from None
        rehearsal = Rehearsal(simulator, script, lambda line: actions.put(lambda: line))
        print(f'station = "rehearsal"\n\n{simulator.settings_toml()}', end="", flush=True)
        _tell(f"{HELP}\nCtrl+C ends the simulation.")
        Thread(target=_listen, args=(rehearsal, actions.put), name="typing", daemon=True).start()
        _work(actions)


def _build(
    script: Scenario, frame_port: int, indicator_port: int, pty: bool, **flags: Any
) -> Simulator:
    wiring = replace(script.wiring.build(), **{key: flag for key, flag in flags.items() if flag})
    if (pty or wiring.transport == "pty") and os.name != "posix":
        raise ValueError("this system has no pseudo-terminals; use a socket")
    return Simulator(
        seed=script.seed,
        speedup=script.speedup,
        late_s=script.late_s,
        wiring=wiring,
        pty=pty,
        frame_port=frame_port,
        indicator_port=indicator_port,
    )


@contextmanager
def _signals(stop: Callable[[], None]) -> Iterator[None]:
    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: stop()))
        if sys.platform != "win32":  # a background job that reads its terminal would be suspended
            stack.callback(
                signal.signal, signal.SIGTTIN, signal.signal(signal.SIGTTIN, signal.SIG_IGN)
            )
        yield


def _work(actions: SimpleQueue[Callable[[], str] | None]) -> None:
    while True:
        with suppress(Empty):
            action = actions.get(timeout=_WAKE_S)
            if action is None:
                return
            _tell(action())


def _listen(rehearsal: Rehearsal, put: Callable[[Callable[[], str]], None]) -> None:
    for line in typed_lines():
        if line:
            put(partial(rehearsal.obey, line))


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
