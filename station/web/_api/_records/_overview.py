"""The overview's figures, and the one search."""

from datetime import datetime, timedelta
from typing import Annotated, Self

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field, model_validator

from station.exchange import RecordView
from station.model import Day, InputError, Name, now, say
from station.quality import Figures, Overview, attention, search
from station.reports import address_of
from station.store import Filter
from station.web._access._roles import Anyone
from station.web._api._lots._view import CertificateView, LotSummary
from station.web._api._records._filters import Address
from station.web._site import PATIENCE_S, Reader, Site, TheSite

router = APIRouter(tags=["quality"])


class OverviewQuery(Address):
    since: Day | None = None
    until: Day | None = None
    days: int | None = Field(default=None, ge=1, le=3660, description="Up to today, for `since`.")
    recipe: Name | None = None
    station: Name | None = None
    by: str = Field(default="part", max_length=80, pattern=r"^(part|shift|bench|trace:.+)$")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise InputError(say("dates_swapped", "The first date is after the last. Swap them."))
        return self

    def overview(self, site: Site) -> tuple[Overview, int]:
        """Gives the overview, and the number of lots whose evaluation is not up to date."""
        behind = site.store.evaluations.catch_up(patience_s=PATIENCE_S)
        return Overview(site.store, site.catalogue, site.quality, self.wanted()), behind

    def wanted(self) -> Filter:
        since = self.since
        if not since and self.days:
            since = now().date() - timedelta(self.days - 1)
        return Filter(since=since, until=self.until, recipe=self.recipe, station=self.station)


class FiguresView(BaseModel):
    parts: int = Field(description="Each part that has a verdict, once.")
    failed: int = Field(description="At their first verdict.")
    first_pass_yield: float | None = Field(description="From 0 to 1; null with no parts.")
    worst_cpk: float | None
    worst_recipe: str | None
    records: str = Field(description="The page that lists them.")

    @classmethod
    def of(cls, figures: Figures, **more: object) -> Self:
        worst = figures.worst
        return cls(
            parts=figures.parts,
            failed=figures.failed,
            first_pass_yield=figures.first_pass_yield,
            worst_cpk=worst.cpk if worst else None,
            worst_recipe=worst.wanted.recipe if worst else None,
            records=address_of(figures.wanted),
            **more,
        )


class Group(FiguresView):
    name: str


class BackupView(BaseModel):
    made_at: datetime | None = Field(description="Of the last one that was verified.")
    copied_at: datetime | None = Field(description="When the later entries were last copied.")
    same_disk: bool = Field(description="As the database.")
    failed: bool


class OverviewView(FiguresView):
    backup: BackupView
    groups: list[Group] = Field(description="As `by` asks.")
    trace_fields: list[str]
    waiting: dict[str, int] = Field(description="What needs QA today, whatever the period.")
    behind: int = Field(description="Lots whose newest entries are not counted yet.")


class Results(BaseModel):
    lots: list[LotSummary]
    certificates: list[CertificateView]
    records: list[RecordView]
    recipes: list[str]
    tooling: list[str]


@router.get("/overview")
def overview(_: Anyone, query: Annotated[OverviewQuery, Query()], site: TheSite) -> OverviewView:
    """With no dates, of all that was ever measured."""
    found, behind = query.overview(site)
    needs = attention(site.store, site.catalogue)
    waiting = {
        "lots": len(needs.waiting),
        "findings": needs.findings,
        "alarms": len(needs.alarms),
        "calibrations": len(needs.tools),
        "studies": len(needs.studies),
        "check_standards": len(needs.standards),
        "overdue_checks": sum(press.is_overdue for press in needs.presses),
        "first_offs": sum(bool(press.run.unapproved) for press in needs.presses),
        "damage": len(needs.damage),
    }
    groups = [Group.of(figures, name=name) for name, figures in found.by(query.by).items()]
    more = {"trace_fields": found.trace_fields, "waiting": waiting, "behind": behind}
    status = site.store.backups.status
    more["backup"] = BackupView(
        made_at=status.made,
        copied_at=status.copied,
        same_disk=site.store.backups.shares_the_disk,
        failed=status.problem is not None,
    )
    return OverviewView.of(found.total(), groups=groups, **more)


@router.get("/search")
def find(_: Anyone, q: Name, site: TheSite, language: Reader) -> Results:
    """Up to 20 of each kind. A serial number is found by its beginning, the rest by any part."""
    site.store.evaluations.catch_up(wholly=False, patience_s=PATIENCE_S)
    found = search(site.store, site.catalogue, q)
    return Results(
        lots=list(map(LotSummary.of_lot, found.lots)),
        certificates=[CertificateView.of(each) for _, each in found.certificates],
        records=[RecordView.of(record, language) for record in found.records],
        recipes=[each.id for each in found.recipes],
        tooling=[each.tooling.id for each in found.tools],
    )
