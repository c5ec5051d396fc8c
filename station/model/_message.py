"""Sentences for people, kept apart from their values so that they can be translated."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Self

from pydantic import BaseModel, ConfigDict, Field


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Term(str):
    """A word or label of ours, to be translated where it is shown."""

    __slots__ = ()


def term(text: str) -> Term:
    """Mark English text for the translation catalogue."""
    return Term(text)


class Message(Frozen):
    """A code for programs and an English template for people."""

    code: str
    text: str
    # A plain {} would be deep-copied, which takes longer than reading the message.
    words: dict[str, str] = Field(default_factory=dict)
    terms: dict[str, str] = Field(default_factory=dict)
    numbers: dict[str, Decimal] = Field(default_factory=dict)
    place: tuple[str, ...] = ()
    # A second sentence, which says what to do.
    then: str | None = None

    def at(self, place: str) -> "Message":
        """The same message, led by the file or key that it is about."""
        return self.model_copy(update={"place": (place, *self.place)})

    def spelled(self, translate: Callable[[str], str] = str, decimal_mark: str = ".") -> str:
        terms = {name: translate(word) for name, word in self.terms.items()}
        numbers = {name: f"{n:f}".replace(".", decimal_mark) for name, n in self.numbers.items()}
        sentence = translate(self.text).format_map(self.words | terms | numbers)
        sentence += f" {translate(self.then)}" if self.then else ""
        return ": ".join((*self.place, sentence))

    def __str__(self) -> str:
        return self.spelled()


def say(code: str, text: str, /, **values: object) -> Message:
    """A message whose text is marked for the translation catalogue."""
    if not values:
        return _plain(code, text)
    words: dict[str, str] = {}
    terms: dict[str, str] = {}
    numbers: dict[str, Decimal] = {}
    for name, value in values.items():
        if isinstance(value, Decimal):
            numbers[name] = value
        else:
            (terms if isinstance(value, Term) else words)[name] = str(value)
    return Message(code=code, text=text, words=words, terms=terms, numbers=numbers)


@lru_cache(maxsize=1024)
def _plain(code: str, text: str) -> Message:
    """Each verdict has dozens, and a message never changes."""
    return Message(code=code, text=text)


class StationError(Exception):
    """A refusal that names its cause and remedy."""

    def __init__(self, message: Message, *others: Message) -> None:
        super().__init__(message, *others)
        self.message, self.messages = message, (message, *others)

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))

    def at(self, place: str) -> Self:
        return type(self)(*(message.at(place) for message in self.messages))


class InputError(StationError, ValueError):
    """What was given cannot be used."""


class NotFoundError(StationError):
    """What was named does not exist."""


class ConflictError(StationError):
    """The present state forbids the request."""


class DeniedError(StationError):
    """The person may not do this."""


class UnavailableError(StationError):
    """The database or a device cannot be reached."""
