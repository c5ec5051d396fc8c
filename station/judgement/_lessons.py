"""What a finished cycle shows about the indicator, for `station.learning`."""

from decimal import Decimal
from typing import NamedTuple

from station.judgement._assessment import Assessment
from station.judgement._paired_reading import PairedReading
from station.judgement._verdict import inspected
from station.methods import Setup
from station.model import Evidence, Record


class Lesson(NamedTuple):
    pair: PairedReading | None
    waits_ms: list[int]
    deflection_mm: Decimal | None = None


def lesson_of(assessment: Assessment) -> Lesson:
    """Gives the cycle's lesson. One with no verdict may have had any fault: only waits count."""
    seen = assessment.seen
    if seen is None:
        return Lesson(None, [])
    if not assessment.verdict.outcome.judged:
        return Lesson(None, seen.waits_ms)
    return Lesson(seen.pair, seen.waits_ms, seen.deflection_mm)


def lesson_again(setup: Setup, record: Record, evidence: Evidence) -> Lesson:
    """Gives a stored cycle's lesson. Its stored verdict is used, as the set-up may be newer."""
    seen = None if evidence.halt else inspected(setup, record.cycle, evidence)
    return lesson_of(Assessment(record.verdict, seen=seen))
