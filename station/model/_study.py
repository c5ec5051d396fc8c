"""A study of the rig or of a gauge: numbered parts, measured in a fixed order."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from station.model._evidence import Outcome
from station.model._message import Frozen
from station.model._record import Job, Record


class StudyKind(StrEnum):
    UNCERTAINTY = "uncertainty"
    COMPARABILITY = "comparability"
    TYPE1 = "type1"
    GRR = "grr"
    LINEARITY = "linearity"
    ATTRIBUTE = "attribute"

    @property
    def verifies_the_rig(self) -> bool:
        return self in (StudyKind.UNCERTAINTY, StudyKind.COMPARABILITY)

    @property
    def is_blind(self) -> bool:
        """Whether its appraisers must not see the results."""
        return self in (StudyKind.GRR, StudyKind.ATTRIBUTE)


class Slot(NamedTuple):
    """One measurement of a study; parts and series count from 1."""

    part: int
    series: int
    appraiser: str = ""


class Study(Frozen):
    """Its strokes are the cycles of `job`. `first` is an earlier series to compare with."""

    id: str
    kind: StudyKind
    job: Job
    slots: tuple[Slot, ...]
    band: str = ""
    limit_mm: Decimal | None = None
    reference_mm: Decimal | None = None
    tolerance_mm: Decimal | None = None
    first: tuple[Decimal, ...] = ()
    first_study: str | None = None
    # For a gauge study of any but the recipe's first.
    characteristic: str | None = None
    # Each part's true value; or, for attribute agreement, 1 if it is good and 0 if not.
    references: tuple[Decimal, ...] = ()

    def value_of(self, record: Record) -> Decimal | None:
        """Attribute agreement is on the whole verdict, unless it names one characteristic."""
        found = record.found(self.characteristic)
        if self.kind is not StudyKind.ATTRIBUTE:
            return found.value if found else None
        if found and self.characteristic:
            return Decimal(found.conforms)
        return Decimal(record.verdict.outcome is Outcome.PASS)


class StudyResult(Frozen):
    value_mm: Decimal
    passed: bool
