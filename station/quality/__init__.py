"""What QA does with records."""

from station.quality._audit import Audit
from station.quality._setups import Dossier, Setups

__all__ = ["Audit", "Dossier", "Setups"]
