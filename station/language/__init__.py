"""Shows text, numbers and dates in English or Russian. Begin with `Language`."""

from station.language._language import ENGLISH, LANGUAGES, Language
from station.language._words import (
    CHECK_RESULTS,
    COLOURS,
    CUES,
    DECISIONS,
    DISPOSITIONS,
    FLAGS,
    LOT_DETAILS,
    LOT_STATES,
    OCCASIONS,
    OUTCOMES,
    PRESS_STATES,
    PURPOSES,
    ROLES,
    STUDIES,
    answer_word,
)

__all__ = [
    "CHECK_RESULTS",
    "COLOURS",
    "CUES",
    "DECISIONS",
    "DISPOSITIONS",
    "ENGLISH",
    "FLAGS",
    "LANGUAGES",
    "LOT_DETAILS",
    "LOT_STATES",
    "OCCASIONS",
    "OUTCOMES",
    "PRESS_STATES",
    "PURPOSES",
    "ROLES",
    "STUDIES",
    "Language",
    "answer_word",
]
