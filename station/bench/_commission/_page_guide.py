"""The acceptance test as a page leads it: what it shows just now, and the question that waits."""

import asyncio
import logging
from decimal import Decimal
from typing import NamedTuple

from station.bench._commission._guide import GaveUpError
from station.bench._commission._run import commission
from station.bench._cycle._questions import NO_QUESTION
from station.bench._devices._faults import OUR_ERROR
from station.bench._devices._wiring import Wiring
from station.bench._motion._cell_supervisor import Guidance
from station.model import (
    Commissioned,
    ConflictError,
    InputError,
    Message,
    RigCheck,
    Rules,
    StationError,
    UnderLoad,
    new_id,
    say,
)
from station.store import Store

_log = logging.getLogger(__name__)
# The force is told at least every 50 ms during a stroke.
_STROKE_OVER_S = 0.3
# A test may end just as the person is told to put the rig back as it was.
_STILL_TO_DO = ("interlock", "cable")


class Asked(NamedTuple):
    id: str
    text: Message
    wants_a_number: bool
    answer: asyncio.Future[bool | Decimal | None]


class PageGuide:
    """`told` is what the person has been told since their last answer."""

    def __init__(self, store: Store, rules: Rules, step: UnderLoad, actor: str) -> None:
        self._store, self._rules, self._step, self._actor = store, rules, step, actor
        self.asked: Asked | None = None
        self.told: list[Message] = []
        self.checks: list[RigCheck] = []
        self.result: Commissioned | None = None
        self.problem: Message | None = None
        self.has_ended = False
        self._stroke: tuple[float, Decimal, Guidance | None] | None = None

    async def run(self, wiring: Wiring) -> None:
        devices = await asyncio.to_thread(self._store.documents.devices_in_use)
        await commission(wiring, self._rules, self._step, self, self._keep, devices=devices)

    def end(self, loan: asyncio.Task[None]) -> None:
        error = loan.exception()
        if error and not self.result:
            self.problem = error.message if isinstance(error, StationError) else OUR_ERROR
        if error and not isinstance(error, StationError):
            _log.error("The acceptance test had an error", exc_info=error)
        self.told = [each for each in self.told if each.code in _STILL_TO_DO]
        self.has_ended = True

    @property
    def stroke(self) -> tuple[Decimal, Guidance | None] | None:
        """The force, and what a hand must do, while a stroke is made."""
        if self._stroke and asyncio.get_running_loop().time() - self._stroke[0] < _STROKE_OVER_S:
            return self._stroke[1:]
        return None

    def answer(self, question: str, value: bool | Decimal | None) -> None:
        """An answer names its question, so that a second tap cannot agree to the next stroke."""
        asked = self.asked
        if asked is None or asked.id != question or asked.answer.done():
            raise ConflictError(NO_QUESTION)
        if asked.wants_a_number == isinstance(value, bool):
            raise InputError(say("bad_value.answer", "This is no answer to that question."))
        self.told = []
        asked.answer.set_result(value)

    async def agree(self, question: Message) -> bool:
        return await self._ask(question, wants_a_number=False) is True

    async def number(self, question: Message) -> Decimal | None:
        given = await self._ask(question, wants_a_number=True)
        return given if isinstance(given, Decimal) else None

    def tell(self, text: Message) -> None:
        if text.code == "cable":  # It is to be plugged in, so it has been pulled.
            self.told = [each for each in self.told if each.code != "now"]
        self.told.append(text)

    def steer(self, force_n: Decimal, guidance: Guidance | None) -> None:
        self._stroke = asyncio.get_running_loop().time(), force_n, guidance

    def report(self, check: RigCheck) -> None:
        self.checks.append(check)
        # "Now open the guard" is over. What follows it, such as "close the guard", is not.
        self.told = [each for each in self.told if each.code != "now"]

    async def _ask(self, text: Message, *, wants_a_number: bool) -> bool | Decimal | None:
        answer = asyncio.get_running_loop().create_future()
        self.asked = Asked(new_id(), text, wants_a_number, answer)
        try:
            async with asyncio.timeout(self._rules.answer_timeout_s):
                given: bool | Decimal | None = await answer
                return given
        except TimeoutError:  # The person has walked away, and the bench is wanted for work.
            raise GaveUpError from None
        finally:
            self.asked = None

    def _keep(self, report: Commissioned) -> None:
        self._store.journal.append(report, self._actor)
        self.result = report
