"""The parts of a lot that stay at the bench, as check standards."""

from collections.abc import Sequence

from station.lots._history import History
from station.lots._parts import Part
from station.lots._traces import former_names
from station.model import DocumentKind


def kept_back_of(history: History, parts: Sequence[Part]) -> dict[str, str]:
    """Their names, by the records of their final results under each recipe.

    Each was the last part measured before its standard was entered.
    """
    records: set[str] = set()
    names = {history.name, *former_names(history)}
    for standard in {job.standard.id for job in history.jobs.values() if job.standard}:
        made = history.versions(DocumentKind.TOOLING, standard)[0]
        if made.event.content.get("from_lot") in names:
            earlier = [each.id for each in history.measurements if each.number < made.number]
            records.update(earlier[-1:])
    if not records:
        return {}
    kept = {part.name for part in parts if any(each.id in records for each in part.attempts)}
    return {part.last.id: part.name for part in parts if part.name in kept}
