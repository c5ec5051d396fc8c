"""Asks the operator, and waits for the answer."""

import asyncio
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from time import monotonic

from station.bench._faults import HaltError
from station.bench._signal import Signal
from station.model import ConflictError, Message, new_id, parse_number, say


class Expected(StrEnum):
    NUMBER = "number"


@dataclass(frozen=True)
class Question:
    id: str
    text: Message
    expected: Expected
    unit: str
    deadline: float

    @property
    def seconds_left(self) -> int:
        return max(0, round(self.deadline - monotonic()))


class Questions:
    """An answer names its question, so a late or doubled one never answers the next."""

    def __init__(self, changed: Signal) -> None:
        self._changed = changed
        self._open: tuple[Question, asyncio.Future[Decimal]] | None = None

    @property
    def open(self) -> Question | None:
        return self._open[0] if self._open and not self._open[1].done() else None

    async def ask(self, text: Message, expected: Expected, unit: str, patience_s: float) -> Decimal:
        question = Question(new_id(), text, expected, unit, monotonic() + patience_s)
        self._open = question, asyncio.get_running_loop().create_future()
        self._changed.fire()
        try:
            return await asyncio.wait_for(self._open[1], patience_s)
        except TimeoutError:
            late = say("not_answered", "No answer came in time. Measure again.")
            raise HaltError(late) from None
        finally:
            self._open = None
            self._changed.fire()

    def answer(self, question_id: str, value: object) -> None:
        if not (self._open and self.open and self.open.id == question_id):
            raise ConflictError(say("no_question", "That question is no longer open."))
        self._open[1].set_result(parse_number(value))
