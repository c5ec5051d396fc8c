"""A serial number that comes again. The operator says whether it is the same part."""

from dataclasses import dataclass, replace
from itertools import count

from station.model import Decision, Job, Record
from station.store import Filter, Store

_LONGEST, _MOST_CYCLES = 64, 50


@dataclass(frozen=True)
class NextPart:
    """What the operator has said of the part that goes in next.

    Only someone who is `at_the_page` is asked about its number, and can take a last answer back.
    `marked` is the number that it came with, if it has been given another.
    """

    serial: str | None = None
    same_part: bool | None = None
    ask_if_like_master: bool = False
    at_the_page: bool = False
    marked: str | None = None
    earlier: Record | None = None

    @property
    def needs_a_look(self) -> bool:
        return bool(self.serial) and (self.at_the_page or self.same_part is not None)

    @property
    def needs_an_answer(self) -> bool:
        return self.earlier is not None and self.same_part is None


def earlier_with(store: Store, job: Job, serial: str) -> Record | None:
    """The last record that judged this number's part. None if QA wants it measured again."""
    wanted = Filter(station=store.station, lot=job.lot, recipe=job.recipe.id, serial=serial)
    for record in store.records.page(wanted, _MOST_CYCLES).items:
        is_far_out = any(each.code == "indicator_range" for each in record.verdict.reasons)
        if record.decision is Decision.REMEASURE:
            return None
        if record.decision is not Decision.VOID and (record.verdict.outcome.judged or is_far_out):
            return record
    return None


def identified(store: Store, job: Job, part: NextPart) -> NextPart:
    """Adds the `earlier` record of its number, if any. Another part gets a number of its own."""
    assert part.serial
    earlier = earlier_with(store, job, part.serial)
    if earlier is None:
        return replace(part, same_part=None, earlier=None)
    if part.same_part is not False:
        return replace(part, earlier=earlier)
    endings = (f" ({number})" for number in count(2))
    names = (part.serial[: _LONGEST - len(ending)] + ending for ending in endings)
    own = next(name for name in names if earlier_with(store, job, name) is None)
    return replace(part, serial=own, marked=part.serial, earlier=earlier)
