"""The nonconformance reports that open by themselves: for a rejected lot, or a failed check."""

from station.lots import Doubt, Finding
from station.model import Answer, FindingAnswered, LotName, Nonconformance, Occasion
from station.store import Lot, Store, Writer


def open_for_rejection(store: Store, writer: Writer, lot: Lot, reason: str, actor: str) -> None:
    """A lot that is rejected anew goes on with its report, if that is still open."""
    if not any(x.occasion is Occasion.REJECTED_LOT for x in _open_on(store, writer, lot)):
        _open(store, writer, lot, actor, occasion=Occasion.REJECTED_LOT, description=reason)


def note_held_portion(
    store: Store, writer: Writer, lot: Lot, finding: Finding, given: FindingAnswered, actor: str
) -> None:
    """A changed answer changes the quantities of its report, while that is open."""
    portion = finding.found.portion
    if portion is None or portion.doubt is not Doubt.FAILED:
        return
    quantities = {
        "sorted": (portion.parts or 0) if given.answer is Answer.SORT else 0,
        "conceded": (portion.parts or 0) if given.answer is Answer.ACCEPT else 0,
        "scrapped": given.scrapped or 0,
    }
    earlier = next((x for x in _open_on(store, writer, lot) if x.finding == finding.id), None)
    if earlier:
        store.nonconformances.change(writer, earlier, actor, None, **quantities)
    else:
        facts = {"finding": finding.id, "description": given.reason, **quantities}
        _open(store, writer, lot, actor, occasion=Occasion.HELD_PORTION, **facts)


def _open_on(store: Store, writer: Writer, lot: Lot) -> list[Nonconformance]:
    """The open reports that are on this lot alone."""
    lots = (LotName(station=lot.station, name=lot.name),)
    return [report for report in store.nonconformances.open_ones(writer) if report.lots == lots]


def _open(store: Store, writer: Writer, lot: Lot, actor: str, **facts: object) -> None:
    lots = (LotName(station=lot.station, name=lot.name),)
    store.nonconformances.open(writer, actor, opened_at=store.clock(), lots=lots, **facts)
