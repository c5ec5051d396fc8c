"""English and Russian."""

from station.language._language import ENGLISH, LANGUAGES, Language
from station.language._words import COLOURS, FLAGS, OUTCOMES, ROLES, STUDIES

__all__ = ["COLOURS", "ENGLISH", "FLAGS", "LANGUAGES", "OUTCOMES", "ROLES", "STUDIES", "Language"]
