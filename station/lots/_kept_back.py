"""The parts of a lot that stay at the bench, as check standards."""

from collections.abc import Sequence

from station.lots._history import History
from station.lots._parts import Part
from station.model import DocumentKind


def kept_back_of(history: History, parts: Sequence[Part]) -> dict[str, str]:
    """Their names, by the records of their final results under each recipe."""
    standards = {job.standard.id for job in history.jobs.values() if job.standard}
    as_made = (history.versions(DocumentKind.TOOLING, each)[0] for each in standards)
    records = {each.event.content.get("from_record") for each in as_made} - {None}
    if not records:
        return {}
    kept = {part.name for part in parts if any(each.id in records for each in part.attempts)}
    return {part.last.id: part.name for part in parts if part.name in kept}
