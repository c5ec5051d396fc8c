"""English and Russian."""

from station.language._language import ENGLISH, LANGUAGES, Language
from station.language._words import FLAGS, OUTCOMES, ROLES

__all__ = ["ENGLISH", "FLAGS", "LANGUAGES", "OUTCOMES", "ROLES", "Language"]
