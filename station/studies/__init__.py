"""Gauge studies: their design and their results. No I/O. Begin with `_design.py`."""

from station.studies._capability import (
    MOST_Q_MP,
    MOST_Q_MS,
    Learnt,
    SystemCapability,
    capability_of,
)
from station.studies._design import (
    design_agreement,
    design_grr,
    design_linearity,
    design_rig_study,
    design_type1,
)
from station.studies._in_force import InForce
from station.studies._results import conclude, scatter_of, series_of

__all__ = [
    "MOST_Q_MP",
    "MOST_Q_MS",
    "InForce",
    "Learnt",
    "SystemCapability",
    "capability_of",
    "conclude",
    "design_agreement",
    "design_grr",
    "design_linearity",
    "design_rig_study",
    "design_type1",
    "scatter_of",
    "series_of",
]
