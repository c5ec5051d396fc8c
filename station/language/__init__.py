"""English and Russian."""

from station.language._language import ENGLISH, LANGUAGES, Language
from station.language._words import (
    COLOURS,
    DECISIONS,
    FLAGS,
    LOT_STATES,
    NELSON_RULES,
    OUTCOMES,
    ROLES,
    STUDIES,
)

__all__ = [
    "COLOURS",
    "DECISIONS",
    "ENGLISH",
    "FLAGS",
    "LANGUAGES",
    "LOT_STATES",
    "NELSON_RULES",
    "OUTCOMES",
    "ROLES",
    "STUDIES",
    "Language",
]
