"""Finds the check standard that serves a job, with all that the store says of it."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from station.learning._chart import Control, Established, control_after, established, rounds_of
from station.learning._scatter import scatter_of_standard
from station.methods import Setup, value_shift_mm
from station.model import (
    CheckStandard,
    Document,
    DocumentKind,
    Job,
    Kind,
    Record,
    Scatter,
    StandardSigned,
    Version,
    now,
)
from station.store import Entry, Filter, Store

# Of the last readings, so many give the scatter and the state of control.
_RECENT = 30


@dataclass(frozen=True)
class KnownStandard:
    """`value_mm` holds under the `recipe` of that version. It is None while being established."""

    document: Document
    standard: CheckStandard
    recipe: Version
    value_mm: Decimal | None
    recent: tuple[Record, ...]
    # The readings that gave the value, while that waits for QA; and afterwards the signature.
    unsigned: Established | None = None
    signature: Entry | None = None
    # Of the bench, as these readings show it. Known once the standard is matched with a job.
    scatter: Scatter = field(default_factory=Scatter)

    @property
    def ref(self) -> Version:
        return self.document.ref

    @property
    def is_vouched_for(self) -> bool:
        return self.value_mm is not None and self.unsigned is None

    @property
    def control(self) -> Control:
        return control_after([each for each in self.recent if each.cycle.job.standard == self.ref])

    @property
    def rounds(self) -> list[list[Record]]:
        return rounds_of([each for each in self.recent if each.cycle.job.standard == self.ref])


def readings_of(store: Store, standard: Document, most: int) -> list[Record]:
    """The last readings of any version that have a verdict, oldest first."""
    wanted = Filter(kind=Kind.VERIFICATION, station=standard.station, device=standard.id)
    return store.records.page(replace(wanted, judged=True), most).items[::-1]


def known_standard(store: Store, document: Document) -> KnownStandard:
    standard = CheckStandard.model_validate(document.content)
    recent = tuple(readings_of(store, document, _RECENT))
    known = KnownStandard(
        document, standard, _recipe_then(store, document), standard.value_mm, recent
    )
    if standard.value_mm is not None:
        return known
    for entry, signed in store.journal.every(StandardSigned, document.station):
        if signed.standard == document.ref:
            return replace(known, recipe=signed.recipe, value_mm=signed.value_mm, signature=entry)
    found = _established(store, document)
    if found is None:
        return known
    return replace(known, recipe=found.recipe, value_mm=found.value_mm, unsigned=found)


def standard_for(store: Store, job: Job, setup: Setup) -> KnownStandard | None:
    """The best of those on the job's tooling, with its value under the job's recipe."""
    if job.study or not (setup.checked and setup.wants_a_standard):
        return None
    tooling = job.tooling.id if job.tooling else None
    serving = []
    for document in store.documents.standards_on(tooling):
        is_its_own = document.content["recipe"] == job.recipe.id
        # With no tooling in common, another recipe may well have another master.
        if not (tooling or is_its_own):
            continue
        known = known_standard(store, document)
        if known.value_mm is None:
            if is_its_own:
                serving.append(known)
            continue
        own = store.documents.setup(Job(recipe=known.recipe, tooling=job.tooling, lot=""))
        shift = value_shift_mm(own, setup)
        if shift is not None:
            serving.append(replace(known, recipe=job.recipe, value_mm=known.value_mm + shift))

    def merit(known: KnownStandard) -> tuple[object, ...]:
        is_in_date = known.standard.calibration_due >= now().date()
        is_usable = is_in_date and not store.recalls.stops(known.ref)
        is_its_own = known.standard.recipe == job.recipe.id
        return is_usable, is_its_own, known.is_vouched_for, known.document.at

    best = max(serving, key=merit, default=None)
    return best and replace(best, scatter=scatter_of_standard(best.recent, setup.checked))


def _recipe_then(store: Store, document: Document) -> Version:
    """The version of its recipe that a stated value was meant for: the newest at its entry."""
    recipe = document.content["recipe"]
    return store.documents.newest_at(DocumentKind.RECIPE, recipe, document).ref


def _established(store: Store, document: Document) -> Established | None:
    wanted = Filter(kind=Kind.VERIFICATION, station=document.station, device=document.id)
    last = store.records.page(replace(wanted, establishing=True), _RECENT).items[::-1]
    readings = [each for each in last if each.cycle.job.standard == document.ref]
    if not readings:
        return None
    checked = store.documents.setup(readings[-1].cycle.job, station=document.station).checked
    return established(readings, checked) if checked else None
