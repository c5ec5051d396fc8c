"""Puts our text, numbers and dates into a reader's language."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from station.language._catalogue import catalogue
from station.model import Message, Wording, now, term

_POINT_IN_A_NUMBER = re.compile(r"(?<=\d)\.(?=\d)")
# Its hyphens may be those at which a line does not break.
_ISO_DAY = re.compile(r"\b(\d{4})[-\u2011](\d\d)[-\u2011](\d\d)\b")
# The words of a message that hold a date. Any other may be a name, such as the lot 2030-06-30.
_DATED_WORDS = frozenset({"day", "due", "time", "start", "end", "shown", "reached"})
_CITATIONS = (
    *(term("ISO 3547-2"), term("ISO 3548"), term("RD 31.55.01.02-80")),
    *(term("table"), term("clause")),
)
_CITED = re.compile("|".join(map(re.escape, _CITATIONS)))


@dataclass(frozen=True)
class Language(Wording):
    code: str
    name: str
    date_format: str
    decimal_mark: str = "."

    def translated(self, english: str) -> str:
        """Gives the translation. Text that has none, such as a user's label, stays as it is."""
        return catalogue(self.code).by_text.get(english, english)

    def plural_form(self, count: Decimal) -> int:
        return catalogue(self.code).plural_form(count)

    def text(self, english: str, /, **values: object) -> str:
        translated = self.translated(english)
        return self.vformat(translated, (), values) if values else translated

    def say(self, message: Message, reworded: Callable[[str], str] = str) -> str:
        """Gives the message as text. `reworded` may edit our sentences, never a user's words."""
        dated = _DATED_WORDS.intersection(message.words)
        if dated:
            words = message.words | {name: self.dated(message.words[name]) for name in dated}
            message = message.model_copy(update={"words": words})
        template = catalogue(self.code).template_for(message)
        then = reworded(self.translated(message.then)) if message.then else None
        return message.spelled(self, reworded(template), then)

    def plainly(self, message: Message) -> str:
        """Gives the message without a driver's own words, which are meant for Diagnostics."""
        return self.say(message).replace(f" ({message.words.get('detail')})", "")

    def cited(self, source: str) -> str:
        """Translates a reference to a standard, such as "ISO 3547-2, table 5"."""
        return _CITED.sub(lambda found: self.text(found[0]), source)

    def number(self, value: Decimal | float | None, places: int | None = None) -> str:
        if value is None:
            return ""
        digits = f"{value:z.{places}f}" if places is not None else f"{Decimal(str(value)):zf}"
        return digits.replace(".", self.decimal_mark)

    def working(self, arithmetic: str) -> str:
        return _POINT_IN_A_NUMBER.sub(self.decimal_mark, arithmetic)

    def dated(self, text: str) -> str:
        """Rewrites the ISO 8601 dates in a stored text in the reader's format."""
        form = self.date_format.replace("%Y", r"\1").replace("%m", r"\2").replace("%d", r"\3")
        return _ISO_DAY.sub(form, text)

    def ago(self, moment: datetime) -> str:
        from babel.dates import format_timedelta  # Its tables are read only if they are needed.

        age = max(now() - moment, timedelta(seconds=1))
        return format_timedelta(-age, add_direction=True, locale=self.code)

    def day(self, day: date) -> str:
        return day.strftime(self.date_format)

    def minute(self, moment: datetime) -> str:
        return moment.strftime(f"{self.date_format} %H:%M")

    def time(self, moment: datetime) -> str:
        return moment.strftime(f"{self.date_format} %H:%M:%S")


ENGLISH = Language("en", "English", "%Y-%m-%d")
LANGUAGES = {"en": ENGLISH, "ru": Language("ru", "Русский", "%d.%m.%Y", ",")}
