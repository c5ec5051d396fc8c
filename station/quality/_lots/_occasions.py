"""The nonconformance reports that open by themselves: for a rejected lot, or a failed check."""

from station.lots import Doubt, Finding
from station.model import Answer, FindingAnswered, LotName, Occasion
from station.store import Lot, Store, Writer


def open_for_rejection(store: Store, writer: Writer, lot: Lot, reason: str, actor: str) -> None:
    """A lot that is rejected anew goes on with its report, if that is still open."""
    its = Occasion.REJECTED_LOT, (LotName(station=lot.station, name=lot.name),)
    if any((x.occasion, x.lots) == its for x in store.nonconformances.open_ones(writer)):
        return
    store.nonconformances.open(
        writer,
        actor,
        occasion=Occasion.REJECTED_LOT,
        opened_at=store.clock(),
        lots=its[1],
        description=reason,
    )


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
    reports = store.nonconformances
    its = finding.id, (LotName(station=lot.station, name=lot.name),)
    earlier = next((x for x in reports.open_ones(writer) if (x.finding, x.lots) == its), None)
    if earlier:
        reports.change(writer, earlier, actor, None, **quantities)
    else:
        reports.open(
            writer,
            actor,
            occasion=Occasion.HELD_PORTION,
            opened_at=store.clock(),
            lots=its[1],
            finding=finding.id,
            description=given.reason,
            **quantities,
        )
