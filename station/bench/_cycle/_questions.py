"""Asks the operator, and waits for the answer."""

import asyncio
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from time import monotonic

from station.bench._devices._faults import NOT_ANSWERED, HaltError
from station.bench._wake import Signal
from station.model import ConflictError, InputError, Message, Term, new_id, parse_number, say

NO_QUESTION = say("no_question", "That question is no longer open.")
_YES_NO = {"true": 1, "yes": 1, "false": 0, "no": 0}


class Expected(StrEnum):
    NUMBER = "number"
    YES_NO = "yes_no"
    DONE = "done"


@dataclass(frozen=True)
class Question:
    id: str
    text: Message
    expected: Expected
    unit: str
    deadline: float
    possible: tuple[Decimal, Decimal] | None = None
    # A value outside this counts only when it is given twice in a row.
    likely: tuple[Decimal, Decimal] | None = None
    can_go_back: bool = False

    @property
    def seconds_left(self) -> int:
        return max(0, round(self.deadline - monotonic()))

    def parse(self, answer: object) -> Decimal:
        if self.expected is Expected.DONE:
            return Decimal(1)
        if self.expected is Expected.YES_NO:
            word = str(answer).lower()
            if word not in _YES_NO:
                raise InputError(say("yes_or_no", "Answer yes or no."))
            return Decimal(_YES_NO[word])
        number = parse_number(answer)
        if self.possible and not self.possible[0] <= number <= self.possible[1]:
            problem = say("impossible_value", "{value} cannot be right. Look again.", value=number)
            raise InputError(problem)
        return number


class GoneBackError(Exception):
    """The operator wants the step before this one again."""


class Questions:
    """An answer names its question, so a late or doubled one never answers the next."""

    def __init__(self, changed: Signal) -> None:
        self._changed = changed
        self._open: tuple[Question, asyncio.Future[Decimal]] | None = None
        self._doubted: Decimal | None = None

    @property
    def open(self) -> Question | None:
        return self._open[0] if self._open and not self._open[1].done() else None

    async def ask(
        self,
        text: Message,
        expected: Expected,
        patience_s: float,
        unit: str = "",
        possible: tuple[Decimal, Decimal] | None = None,
        likely: tuple[Decimal, Decimal] | None = None,
        *,
        can_go_back: bool = False,
    ) -> Decimal:
        deadline = monotonic() + patience_s
        question = Question(new_id(), text, expected, unit, deadline, possible, likely, can_go_back)
        self._doubted = None
        self._open = question, asyncio.get_running_loop().create_future()
        self._changed.fire()
        try:
            return await asyncio.wait_for(self._open[1], patience_s)
        except TimeoutError:
            raise HaltError(NOT_ANSWERED) from None
        finally:
            self._open = None
            self._changed.fire()

    async def is_taken_back(self, text: Message, patience_s: float) -> bool:
        """Whether the operator steps back in time. If they do nothing, the answer stands."""
        try:
            await self.ask(text, Expected.DONE, patience_s, can_go_back=True)
        except GoneBackError:
            return True
        except HaltError:
            pass
        return False

    def go_back(self, question_id: str) -> None:
        question, answered = self._still_open(question_id)
        if not question.can_go_back:
            raise ConflictError(say("no_way_back", "That step cannot be done again. Press Stop."))
        answered.set_exception(GoneBackError())

    def answer(self, question_id: str, value: object) -> None:
        question, answered = self._still_open(question_id)
        number, likely = question.parse(value), question.likely
        if likely and not likely[0] <= number <= likely[1] and number != self._doubted:
            self._doubted = number
            raise InputError(
                say(
                    "unlikely_value",
                    "{value} {unit} is far from what is expected. Look again, and enter it anew.",
                    value=number,
                    unit=Term(question.unit),
                )
            )
        answered.set_result(number)

    def _still_open(self, question_id: str) -> tuple[Question, asyncio.Future[Decimal]]:
        if not (self._open and self.open and self.open.id == question_id):
            raise ConflictError(NO_QUESTION)
        return self._open
