"""What QA does with records."""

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
    "Process",
    "Setups",
    "change_lot",
    "current_setup",
    "decide",
    "freeze_baseline",
    "next_states",
    "plan_study",
    "raise_alarms",
    "read_process",
    "release_blockers",
    "subgroup_size",
]
