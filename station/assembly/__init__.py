"""Selective assembly (ISO 13778): which shells go with a housing and a journal.

Begin with `select_shells`, for one position, and `fit_shells`, for a list and a stock.
"""

from station.assembly._selection import (
    Fit,
    Pairing,
    ShellSelection,
    fit_shells,
    list_positions,
    parse_stock,
    select_shells,
    shipped_schemes,
)

__all__ = [
    "Fit",
    "Pairing",
    "ShellSelection",
    "fit_shells",
    "list_positions",
    "parse_stock",
    "select_shells",
    "shipped_schemes",
]
