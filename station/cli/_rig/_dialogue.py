"""Leads a person through the acceptance test on a terminal."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread

from station.bench import Cue, GaveUpError, Guidance
from station.cli._terminal import typed_lines
from station.language import CUES, Language
from station.model import Commissioned, InputError, Message, Result, RigCheck, parse_number, say
from station.reports import RESULTS
from station.runtime.signals import ENDINGS

_YES, _NO, _QUIT = {"y", "yes", "д", "да"}, {"n", "no", "н", "нет"}, {"q", "quit", "в", "выход"}
_LOOK_S = 0.02


class Dialogue:
    def __init__(self, language: Language) -> None:
        self._language, self._on_a_terminal = language, sys.stdout.isatty()
        self._lines: SimpleQueue[str | None] = SimpleQueue()
        self._cue: Cue | None = None
        self._asking = self._line_is_open = False
        self._end: Callable[[], object] = lambda: None
        Thread(target=self._listen, name="typing", daemon=True).start()

    @contextmanager
    def ending_this_task(self) -> Iterator[None]:
        """Cancel this task on a signal or `q`. Only once, so that it can release the load."""
        loop, task = asyncio.get_running_loop(), asyncio.current_task()

        def cancel() -> None:
            if task and not task.cancelling():
                task.cancel()

        self._end = partial(loop.call_soon_threadsafe, cancel)
        with ExitStack() as stack:
            stack.callback(setattr, self, "_end", lambda: None)
            for number in ENDINGS:
                stack.callback(signal.signal, number, signal.signal(number, lambda *_: self._end()))
            yield

    async def agree(self, question: Message) -> bool:
        """Ask for yes or no. Enter alone is no answer, so a bouncing key moves nothing."""
        how = say("how", "[y]es, [n]o or [q]uit:")
        while True:
            word = await self._ask(question, how)
            if word in _YES | _NO:
                return word in _YES

    async def number(self, question: Message) -> Decimal | None:
        return await self._number(question, say("how", "(Enter if there is none):"))

    async def required_number(self, question: Message) -> Decimal:
        while True:
            number = await self._number(question)
            if number is not None:
                return number

    def tell(self, text: Message) -> None:
        self._print(self._language.say(text))

    def steer(self, force_n: Decimal, guidance: Guidance | None) -> None:
        cue = guidance.cue if guidance else None
        word = self._language.say(CUES[cue]).upper() if cue else ""
        line = f"{force_n:9.0f} {self._language.text('N')}  {word:10}"
        if self._on_a_terminal and not self._asking:
            _write(f"\r{line}")
            self._line_is_open = True
        elif cue and cue != self._cue:
            self._print(line.rstrip())
        self._cue = cue

    def report(self, check: RigCheck) -> None:
        _, spoken = self._language.text, self._language.say
        sentences = [f"{_(check.title)}.", *map(spoken, check.seen)]
        if check.advice:
            sentences.append(spoken(check.advice))
        self._print(f"{_(RESULTS[check.result]).upper():14}{' '.join(sentences)}")

    def sum_up(self, report: Commissioned) -> None:
        self._print("")
        if report.accepted:
            self.tell(say("verdict", "The rig is accepted"))
        else:
            self.tell(say("verdict", "The rig is not accepted"))
        for check in report.checks:
            if check.result is not Result.PASSED:
                self.report(check)

    async def _number(self, *texts: Message) -> Decimal | None:
        while typed := await self._ask(*texts):
            try:
                return parse_number(typed)
            except InputError as error:
                self.tell(error.message)
        return None

    async def _ask(self, *texts: Message) -> str:
        if sys.stdin.isatty():
            self._drop_what_was_typed_ahead()
        self._print(
            " ".join(map(self._language.say, texts)), end=" " if self._on_a_terminal else "\n"
        )
        self._asking = True
        try:
            while self._lines.empty():  # noqa: ASYNC110 (a thread fills it)
                await asyncio.sleep(_LOOK_S)
        finally:
            self._asking = False
        line = self._lines.get()
        if line is None or line in _QUIT:
            raise GaveUpError
        return line

    def _drop_what_was_typed_ahead(self) -> None:
        with suppress(Empty):
            while self._lines.get_nowait() is not None:
                pass
            raise GaveUpError

    def _print(self, text: str, end: str = "\n") -> None:
        _write(("\r" + " " * 30 + "\r" if self._line_is_open else "") + text + end)
        self._line_is_open = False

    def _listen(self) -> None:
        for line in map(str.lower, typed_lines()):
            self._lines.put(line)
            if line in _QUIT and sys.stdin.isatty():
                self._end()
        self._lines.put(None)


def _write(text: str) -> None:
    with suppress(OSError):  # A terminal that has gone must not keep the report from being stored.
        print(text, end="", flush=True)
