"""Phrases that several documents share."""

from collections.abc import Sequence
from datetime import datetime

from station.language import Language
from station.model import Limit, Version
from station.reports._layouts._report import Signatures, joined


def titled(limit: Limit, language: Language) -> str:
    """A characteristic's label and unit."""
    return joined(language.text(limit.label), language.text(limit.unit), by=", ")


def versioned(document: Version | None) -> str:
    return f"{document.id} v{document.version}" if document else "–"


def period(moments: Sequence[datetime], language: Language) -> str:
    """The days of the first and the last moment, or the one day that they share."""
    days = (language.day(each) for each in (*moments[:1], *moments[-1:]))
    return " – ".join(dict.fromkeys(days))


def approval(language: Language) -> Signatures:
    _ = language.text
    return Signatures((_("Measured by"), _("Approved by"), _("Date")))
