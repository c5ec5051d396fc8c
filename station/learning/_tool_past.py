"""What a tool's earlier zeros on this bench say of the next one."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import median_low

from station.judgement import is_softer, stands_lower
from station.methods import Setup
from station.model import Flag, Job, Kind, Outcome, Place, Record
from station.store import Filter, Store

_LOOKED_AT, _KEPT = 60, 20
_LOAD_FACTOR = Decimal(3)
_QUESTIONED = {Flag.DOUBTED, Flag.CREPT}


class ToolPast:
    """A zero counts once it has served for parts, since a slip is seen and replaced at once."""

    def __init__(self, lot: str) -> None:
        self.names_of_the_lot = {lot}
        self._kept: deque[Record] = deque(maxlen=_KEPT)
        self._deflections: deque[Decimal] = deque(maxlen=_KEPT)
        self._latest: Record | None = None
        self.doubted_ram_mm: Decimal | None = None

    @classmethod
    def recalled(
        cls, store: Store, job: Job, load_of: Callable[[Job], Decimal | None]
    ) -> "ToolPast":
        past = cls(job.lot)
        if job.tooling is None:
            return past
        usable = Filter(kind=Kind.ZERO, station=store.station, outcome=Outcome.PASS)
        own = store.records.page(replace(usable, tooling=job.tooling.id), _LOOKED_AT).items
        mounted = {r.id for r in _since_mounted(job, store.records.page(usable, _LOOKED_AT).items)}
        served = store.cycles.served(own)
        for record in reversed(own):
            if not (like_ours := _under(load_of(job), record, load_of(record.cycle.job))):
                continue
            past._disown_its_like(like_ours)
            if record.id in mounted:
                past._mind_the_doubt(like_ours)
            if past._counts(record, served=record.id in served):
                past._keep(like_ours, still_mounted=record.id in mounted)
        return past

    def places(self, master_deflection_mm: Decimal | None, setup: Setup) -> tuple[Place, ...]:
        """Without those that are known by now to have been taken on a part, or on dirt."""
        places: list[Place] = []
        for zero in filter(None, (record.verdict.zero for record in self._kept)):
            soft, place = is_softer(zero.yield_mm, master_deflection_mm, setup.plan), zero.place
            if soft or not place:
                continue
            if soft is False:  # Forget higher places: they were dirt, which may come back.
                places = [each for each in places if not stands_lower(place, each, setup.rules)]
            places.append(place)
        return tuple(places)

    @property
    def young(self) -> bool:
        return bool(self._kept) and all(x.lot in self.names_of_the_lot for x in self._kept)

    @property
    def deflection_mm(self) -> Decimal | None:
        return median_low(self._deflections) if self._deflections else None

    def remount(self) -> None:
        self._kept.clear()
        self.doubted_ram_mm = None

    def note(self, record: Record) -> None:
        if record.verdict.zero:
            self._latest = record
            self._disown_its_like(record)
            self._mind_the_doubt(record)
        elif record.cycle.kind is not Kind.ZERO and (zero := self._latest):
            self._latest = None
            if self._counts(zero, served=True):
                self._keep(zero, still_mounted=True)

    def _mind_the_doubt(self, record: Record) -> None:
        """One that was doubted as a part says nothing of the master."""
        zero = record.verdict.zero
        if Flag.DOUBTED not in record.flags:
            self.doubted_ram_mm = None
        elif zero and zero.place and _stood_apart(record):
            self.doubted_ram_mm = zero.place.ram_mm

    def _disown_its_like(self, record: Record) -> None:
        """A check that finds a part in the block shows what the earlier zeros like it were on.

        Or the true mandrel would be doubted against them, and never become the past.
        """
        soft, usual = _deflection_of(record), record.cycle.precedent.yield_mm
        if (
            soft is None
            or usual is None
            or all(x.code != "zero_soft" for x in record.verdict.notes)
        ):
            return

        def is_stiffer(deflection: Decimal | None) -> bool:
            return deflection is None or deflection < (soft + usual) / 2

        self._kept = deque((each for each in self._kept if is_stiffer(_deflection_of(each))), _KEPT)
        self._deflections = deque(filter(is_stiffer, self._deflections), _KEPT)

    def _counts(self, record: Record, *, served: bool) -> bool:
        if _QUESTIONED.isdisjoint(record.flags):
            return served or (record.cycle.precedent.young and _has_dropped(record))
        return record.lot not in self.names_of_the_lot and _is_only_cleaner(record)

    def _keep(self, record: Record, *, still_mounted: bool) -> None:
        if (deflection := _deflection_of(record)) is not None:
            self._deflections.append(deflection)
        if still_mounted:
            self._kept.append(record)
            self.doubted_ram_mm = None


def _deflection_of(record: Record) -> Decimal | None:
    return record.verdict.zero.yield_mm if record.verdict.zero else None


def _under(load_n: Decimal | None, record: Record, its_load_n: Decimal | None) -> Record | None:
    """The zero as it would have been under another recipe's load, if its stiffness tells that."""
    if load_n == its_load_n:
        return record
    zero = record.verdict.zero
    if not (zero and zero.yield_mm is not None and load_n and its_load_n):
        return None
    if not 1 / _LOAD_FACTOR <= (ratio := load_n / its_load_n) <= _LOAD_FACTOR:
        return None
    farther = round(zero.yield_mm * (ratio - 1), 3)
    changes = {
        "ram_mm": {name: mm + farther for name, mm in zero.ram_mm.items()},
        "yield_mm": zero.yield_mm + farther,
    }
    verdict = record.verdict.model_copy(update={"zero": zero.model_copy(update=changes)})
    known = record.cycle.precedent
    usual = known.model_copy(update={"yield_mm": known.yield_mm and known.yield_mm * ratio})
    cycle = record.cycle.model_copy(update={"precedent": usual})
    return record.model_copy(update={"verdict": verdict, "cycle": cycle})


def _stood_apart(record: Record) -> bool:
    """By the ram alone it is no lasting doubt, if stiffness may yet speak for the master."""
    codes = {note.code for note in record.verdict.notes}
    by_the_ram = "zero_elsewhere" in codes and _deflection_of(record) is None
    return by_the_ram or not codes.isdisjoint({"zero_higher", "zero_lower"})


def _has_dropped(record: Record) -> bool:
    return Flag.DRIFTED in record.flags and record.value < 0


def _is_only_cleaner(record: Record) -> bool:
    """Dirt cannot lower a master. If it is stiff too, one lot's finding is enough."""
    verdict, usual = record.verdict, record.cycle.precedent.yield_mm
    stiff = verdict.zero is not None and None not in (verdict.zero.yield_mm, usual)
    return stiff and any(note.code == "zero_lower" for note in verdict.notes)


def _since_mounted(job: Job, newest_first: Sequence[Record]) -> Iterator[Record]:
    """Other tooling under the frame, or a new version of this, means that it has been off."""
    for record in newest_first:
        if record.verdict.zero and record.verdict.zero.place:
            if record.cycle.job.tooling != job.tooling:
                return
            yield record
            if record.cycle.remounted:
                return
