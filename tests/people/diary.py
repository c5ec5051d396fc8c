"""What the people know that they did to a lot. The oracle reads this, and no rule."""

from dataclasses import dataclass, field
from typing import NamedTuple

from simulators.people import Script, TrueBush
from station.reports import Report
from tests.people.documents import RECIPES


class Stroke(NamedTuple):
    """The verdict was taken for `bush`; `inside` is the bush that was in the block, if any."""

    bush: TrueBush
    inside: TrueBush | None
    serial: str | None
    outcome: str

    @property
    def judged(self):
        return self.outcome in ("pass", "fail")


class Issued(NamedTuple):
    """`shipped` are the records that it accepts. Only some have the `text` of a real PDF."""

    number: str
    report: Report
    certificate: Report
    shipped: list[str]
    text: str | None
    signed_by_then: set[str]


@dataclass(eq=False)
class Diary:
    """`name` is what the station calls the lot now. Strokes and signatures go by record."""

    script: Script
    name: str
    # How far beyond a limit a part may be, on this bench, and still pass.
    allowed_mm: float
    strokes: dict[str, Stroke] = field(default_factory=dict)
    sent_back: list[str] = field(default_factory=list)
    sorting: bool = False
    unanswered_alarms: set[str] = field(default_factory=set)
    # Causes that QA saw; those seen before any had an excuse; and those that have one.
    seen: set[str] = field(default_factory=set)
    unexplained: set[str] = field(default_factory=set)
    excused: set[str] = field(default_factory=set)
    signed_causes: set[str] = field(default_factory=set)
    signed: set[str] = field(default_factory=set)
    answered: set[str] = field(default_factory=set)
    conceded: set[str] = field(default_factory=set)
    voided_on_a_finding: set[str] = field(default_factory=set)
    issued: list[Issued] = field(default_factory=list)
    exported: dict[str, str] = field(default_factory=dict)
    delivered: int = 0
    log: list[str] = field(default_factory=list)
    own_recipe: str | None = None

    @property
    def recipe(self):
        return self.own_recipe or RECIPES[self.lot.sample]

    @property
    def lot(self):
        return self.script.lot

    @property
    def went_in(self):
        return {stroke.inside for stroke in self.strokes.values()} - {None}

    @property
    def untouched(self):
        taken = {stroke.bush for stroke in self.strokes.values()}
        return [bush for bush in self.lot.bushes if bush not in taken]

    def see(self, causes):
        """QA's answer to a finding that has its reason may bring on others."""
        if not self.seen & self.excused:
            self.unexplained |= causes - self.excused
        self.seen |= causes

    def records_of(self, bush):
        return [record for record, stroke in self.strokes.items() if stroke.bush is bush]

    def __str__(self):
        lot = self.lot
        kind = "numbered" if lot.numbered else "unnumbered"
        plan = f", {lot.sample.name}" if lot.sample else ""
        return f"{lot.name} ({kind}, quantity {lot.quantity}{plan}) {self.script.mistakes}"
