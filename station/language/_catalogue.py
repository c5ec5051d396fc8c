"""A language's translations, read from its gettext file, and its plural forms."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from pathlib import Path
from string import Formatter

from babel import Locale
from babel.messages.pofile import read_po

from station.model import Message

# CLDR's names for plural forms, in the order in which a template lists those of its language.
_FORMS = ("zero", "one", "two", "few", "many", "other")


@dataclass(frozen=True)
class Catalogue:
    """`by_text` has former wordings too, since stored records keep the English of their day."""

    locale: Locale
    by_text: dict[str, str] = field(default_factory=dict)
    by_id: dict[str, str] = field(default_factory=dict)

    def template_for(self, message: Message) -> str:
        """Gives the translation, found by the message's text or, if it was reworded, by its id."""
        if message.text in self.by_text:
            return self.by_text[message.text]
        present = self.by_id.get(message.id)
        if present and placeholders(present) <= {*message.words, *message.terms, *message.numbers}:
            return present
        return message.text

    def plural_form(self, count: Decimal) -> int:
        """English has one and other. Russian has one, few, many, and other for fractions."""
        rule = self.locale.plural_form
        forms = [form for form in _FORMS if form in rule.tags or form == "other"]
        return forms.index(rule(count))


def placeholders(template: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(template) if name}


@cache
def catalogue(code: str) -> Catalogue:
    found = Catalogue(Locale(code))
    if code == "en":
        return found
    with Path(__file__).with_name(f"{code}.po").open("rb") as file:
        entries = read_po(file)
    for entry in (*entries.obsolete.values(), *entries):
        if entry.id and entry.string:
            found.by_text[str(entry.id)] = str(entry.string)
            # The comments that are extracted from the source are the ids of its messages.
            found.by_id.update(dict.fromkeys(entry.auto_comments, str(entry.string)))
    return found
