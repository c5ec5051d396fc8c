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
from station.quality._studies import plan_study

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
    "plan_study",
    "select_shells",
    "shipped_schemes",
]
