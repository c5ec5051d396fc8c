"""A study of the rig or of a gauge: numbered parts, measured in a fixed order."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from station.model._message import Frozen
from station.model._record import Job


class StudyKind(StrEnum):
    UNCERTAINTY = "uncertainty"
    COMPARABILITY = "comparability"


class Slot(NamedTuple):
    """One measurement of a study; both count from 1."""

    part: int
    series: int


class Study(Frozen):
    """Its strokes are the cycles of `job`. `first` is an earlier series to compare with."""

    id: str
    kind: StudyKind
    job: Job
    slots: tuple[Slot, ...]
    band: str
    limit_mm: Decimal
    first: tuple[Decimal, ...] = ()
    first_study: str | None = None


class StudyResult(Frozen):
    value_mm: Decimal
    passed: bool
