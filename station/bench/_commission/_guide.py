"""How the acceptance test speaks with whoever runs it."""

from decimal import Decimal
from typing import Protocol

from station.bench._motion._cell_supervisor import Guidance
from station.model import Message, RigCheck


class GaveUpError(Exception):
    """The person has left, or it is unsafe to go on. What was found so far is still stored."""


class Guide(Protocol):
    """A question must not block the event loop, which is watching the frame."""

    async def agree(self, question: Message) -> bool: ...

    async def number(self, question: Message) -> Decimal | None:
        """None if there is none to give."""

    def tell(self, text: Message) -> None: ...

    def steer(self, force_n: Decimal, guidance: Guidance | None) -> None:
        """The force just now, and on a manual frame what the hand must do."""

    def report(self, check: RigCheck) -> None: ...
