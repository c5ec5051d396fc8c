"""What QA does with records."""

from station.quality._assembly import (
    Fit,
    Pairing,
    ShellSelection,
    fit_shells,
    list_positions,
    parse_stock,
    select_shells,
    shipped_schemes,
)
from station.quality._audit import Audit
from station.quality._setups import Dossier, Setups

__all__ = [
    "Audit",
    "Dossier",
    "Fit",
    "Pairing",
    "Setups",
    "ShellSelection",
    "fit_shells",
    "list_positions",
    "parse_stock",
    "select_shells",
    "shipped_schemes",
]
