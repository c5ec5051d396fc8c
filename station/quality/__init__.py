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
from station.quality._control import (
    Process,
    current_setup,
    freeze_baseline,
    raise_alarms,
    read_process,
    subgroup_size,
)
from station.quality._lots import SIGNED, change_lot, decide, next_states, release_blockers
from station.quality._setups import Dossier, Setups
from station.quality._studies import plan_study

__all__ = [
    "SIGNED",
    "Audit",
    "Dossier",
    "Fit",
    "Pairing",
    "Process",
    "Setups",
    "ShellSelection",
    "change_lot",
    "current_setup",
    "decide",
    "fit_shells",
    "freeze_baseline",
    "list_positions",
    "next_states",
    "parse_stock",
    "plan_study",
    "raise_alarms",
    "read_process",
    "release_blockers",
    "select_shells",
    "shipped_schemes",
    "subgroup_size",
]
