"""A lot's records, sorted by test in one pass over the store."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from station.lots import LotEvaluation, results_to_certify
from station.methods import Setup
from station.model import Disposition, Limit, Record, Version
from station.quality import Fitted, Setups, devices_of
from station.store import Filter, Lot, Store

_Key = tuple[Version, Version | None, tuple[Limit, ...]]


@dataclass
class Tested:
    """The parts that share their versions of recipe and tooling, and so their limits."""

    setup: Setup
    first: Record
    numbers: list[int] = field(default_factory=list)
    values: dict[str, list[Decimal]] = field(default_factory=lambda: defaultdict(list))
    temperatures: set[Decimal] = field(default_factory=set)
    # The parts on each zero.
    zeros: Counter[str] = field(default_factory=Counter)
    melts: set[str] = field(default_factory=set)
    studies: Counter[str | None] = field(default_factory=Counter)
    devices: dict[tuple[Version, ...], list[Fitted]] = field(default_factory=dict)
    # Each U of the parts, and None for one whose budget lacked an input.
    expanded_mm: set[Decimal | None] = field(default_factory=set)
    each: list[tuple[Record, Disposition]] = field(default_factory=list)
    grades: Counter[str] = field(default_factory=Counter)

    def add(self, record: Record, disposition: Disposition) -> None:
        cycle = record.cycle
        self.numbers.append(record.number)
        for found in record.verdict.characteristics:
            self.values[found.name].append(found.value)
        if cycle.temperatures:
            self.temperatures |= {cycle.temperatures.block_c, cycle.temperatures.part_c}
        self.expanded_mm.add(record.verdict.expanded_mm)
        if cycle.zero:
            self.zeros[cycle.zero.record] += 1
        if cycle.job.melt:
            self.melts.add(cycle.job.melt)
        self.studies[cycle.uncertainty.study if cycle.uncertainty else None] += 1
        if record.verdict.grade and disposition.ships:
            self.grades[record.verdict.grade.packed] += 1
        if self.setup.plan.traceable:
            self.each.append((record, disposition))


class Gathered:
    """One pass over a lot's records. Only those that did not pass are kept whole.

    `tests` has every final result. `certified` has those that speak for the released parts.
    """

    def __init__(self, store: Store, lot: Lot, evaluation: LotEvaluation) -> None:
        self.tests: dict[_Key, Tested] = {}
        self.certified: dict[_Key, Tested] = {}
        speaking = results_to_certify(evaluation)
        self.records: dict[str, Record] = {}
        self._setups = Setups(store)
        self.job_starts = evaluation.lot.history.job_starts
        for record in store.records.stream(Filter(lot=lot.name, station=lot.station)):
            if record.verdict.reasons:
                self.records[record.id] = record
            disposition = evaluation.dispositions.get(record.id)
            left_out = disposition in (Disposition.VOIDED, Disposition.AWAITED)
            if disposition and not left_out and record.verdict.outcome.judged:
                self._add(self.tests, record, disposition)
            if record.id in speaking:
                self._add(self.certified, record, speaking[record.id])

    def _add(self, tests: dict[_Key, Tested], record: Record, disposition: Disposition) -> None:
        job, setup = record.cycle.job, self._setups.of(record.cycle)
        key = (job.recipe, job.tooling, setup.plan.limits)
        if key not in tests:
            tests[key] = Tested(setup, record)
        tests[key].add(record, disposition)
        if job.devices not in tests[key].devices:
            tests[key].devices[job.devices] = devices_of(setup, job)
