"""Sentences for people, kept apart from their values so that they can be translated."""

from decimal import Decimal
from functools import lru_cache
from string import Formatter
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Term(str):
    """A word or label of ours, to be translated where it is shown."""

    __slots__ = ()


def term(text: str) -> Term:
    """Mark English text for the translation catalogue."""
    return Term(text)


class Wording(Formatter):
    """Fills in templates in English. `{count:part|parts}` gives the form that suits the count."""

    decimal_mark = "."

    def translated(self, english: str) -> str:
        return english

    def plural_form(self, count: Decimal) -> int:
        return 0 if str(count) == "1" else 1

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" not in format_spec:
            return format(value, format_spec)
        # The count may be written for its reader already, as 12 500 or 1,5.
        digits = "".join(str(value).split()).replace(",", ".")
        # A sentence that has no translation has only English's two forms.
        forms = format_spec.split("|")
        return forms[min(self.plural_form(Decimal(digits)), len(forms) - 1)]


class Message(Frozen):
    """A code for programs and an English template for people."""

    code: str
    text: str
    # Which of its code's sentences this is, if there are several. See `id`.
    variant: str | None = None
    # A plain {} would be deep-copied, which takes longer than reading the message.
    words: dict[str, str] = Field(default_factory=dict)
    terms: dict[str, str] = Field(default_factory=dict)
    numbers: dict[str, Decimal] = Field(default_factory=dict)
    place: tuple[str, ...] = ()
    # A second sentence, which says what to do.
    then: str | None = None

    @property
    def id(self) -> str:
        """An id that survives a rewording, so that a stored message keeps its translation."""
        return f"{self.code}.{self.variant}" if self.variant else self.code

    def at(self, place: str) -> "Message":
        """The same message, led by the file or key that it is about."""
        return self.model_copy(update={"place": (place, *self.place)})

    def spelled(self, wording: Wording, template: str, then: str | None) -> str:
        """Fill in `template` and add `then`, which replace the message's own two sentences."""
        terms = {name: wording.translated(word) for name, word in self.terms.items()}
        numbers = {
            name: f"{number:f}".replace(".", wording.decimal_mark)
            for name, number in self.numbers.items()
        }
        sentence = wording.vformat(template, (), self.words | terms | numbers)
        if then:
            sentence += f" {then}"
        return ": ".join((*self.place, sentence))

    def __str__(self) -> str:
        return self.spelled(Wording(), self.text, self.then)


def say(message_id: str, text: str, /, **values: object) -> Message:
    """A message whose text is marked for the translation catalogue.

    Its id is its code, or like `no_load.valve` where one code has several sentences.
    """
    plain = _plain(message_id, text)
    if not values:
        return plain
    words: dict[str, str] = {}
    terms: dict[str, str] = {}
    numbers: dict[str, Decimal] = {}
    for name, value in values.items():
        if isinstance(value, Decimal):
            numbers[name] = value
        elif isinstance(value, Term):
            terms[name] = str(value)
        else:
            words[name] = str(value)
    return plain.model_copy(update={"words": words, "terms": terms, "numbers": numbers})


@lru_cache(maxsize=1024)
def _plain(message_id: str, text: str) -> Message:
    """A message without values. Cached, because each verdict needs dozens."""
    code, _, variant = message_id.partition(".")
    return Message(code=code, text=text, variant=variant or None)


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
