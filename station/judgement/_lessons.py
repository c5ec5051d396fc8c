"""What a finished cycle teaches about the indicator."""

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
    yield_mm: Decimal | None = None


def lesson_of(assessment: Assessment) -> Lesson:
    """A cycle with no verdict may have had any fault, and says nothing of how the ram follows."""
    if not (seen := assessment.seen):
        return Lesson(None, [])
    if not assessment.verdict.outcome.judged:
        return Lesson(None, seen.waits_ms)
    return Lesson(seen.pair, seen.waits_ms, seen.yield_mm)


def lesson_again(setup: Setup, record: Record, evidence: Evidence) -> Lesson:
    """From a stored cycle, whose verdict stands though the set-up may be a later one."""
    seen = None if evidence.halt else inspected(setup, record.cycle, evidence)
    return lesson_of(Assessment(record.verdict, seen=seen))
