"""A recipe that changed under the lot."""

from collections.abc import Iterator, Sequence

from station.lots._history import AuditEvent
from station.lots._parts import Part
from station.lots._revisions import revisions_of
from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.lots._setups import now_outside, still_outside, substance
from station.model import DocumentKind, Imported, Job, LotChanged, LotCorrected, LotState, say, term


@merged_by_source
def limits_changed(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts whose limits were corrected since, or had given way to a new revision."""
    if _is_given_up(lot):
        return
    for job, parts in lot.by_job:
        versions = lot.history.versions(DocumentKind.RECIPE, job.recipe.id)
        later = versions[job.recipe.version :]
        if not later:
            continue
        revisions = revisions_of([lot.history.setup(each.event.ref) for each in versions])
        own, *of_the_later = revisions[job.recipe.version - 1 :]
        corrections = [x for x, its in zip(later, of_the_later, strict=True) if its == own]
        if corrections:
            yield from _corrected(lot, job, parts, _last_change(lot, corrections))
        if of_the_later[-1] != own:
            revised = later[later.index(corrections[-1]) + 1 :] if corrections else later
            # A new revision applies from then on, so only to what a running job went on to measure.
            since = [part for part in parts if revised[0].precedes(part.last)]
            yield from _corrected(lot, job, since, _last_change(lot, revised))


def _corrected(
    lot: LotFacts, job: Job, parts: Sequence[Part], change: AuditEvent[Imported]
) -> Iterator[Found]:
    """Leaves out the parts that fail by both limits.

    In a lot released before the change, it finds only the parts that would now fail; and none if
    the recipe has moved on to another drawing.
    """
    if not parts:
        return
    was, now = (lot.history.setup(each, job.tooling) for each in (job.recipe, change.event.ref))
    if substance(was) == substance(now):
        return
    if lot.released_before(change):
        drawings = {was.recipe.drawing_number, now.recipe.drawing_number} - {None}
        parts = now_outside(parts, was, now) if len(drawings) < 2 else []
    else:
        fails = {part.last.id for part in still_outside(parts, was, now)}
        parts = [part for part in parts if part.last.id not in fails]
    message = say(
        "finding.limits_changed",
        "Version {version} of {recipe}, entered on {day}, has other limits or sizes than "
        "these parts were judged by.",
        version=change.event.version,
        recipe=job.recipe.id,
        day=change.time.date(),
    )
    source = f"{job.recipe.id}:{change.event.version}"
    yield Found(message, parts, source, change.number, recipe=job.recipe.id)


def _is_given_up(lot: LotFacts) -> bool:
    """Such a lot takes no answer. It gets the finding if it is held again, or joins another."""
    is_given_up = False
    for entry in lot.history.audit_events:
        if isinstance(entry.event, LotChanged) and entry.event.state is not LotState.CLOSED:
            is_given_up = entry.event.state.is_given_up
        elif isinstance(entry.event, LotCorrected) and entry.event.name:
            is_given_up = False
    return is_given_up


def _last_change(lot: LotFacts, versions: Sequence[AuditEvent[Imported]]) -> AuditEvent[Imported]:
    """The version that brought in the limits and sizes which the last of these has."""
    *earlier, change = versions
    for entry in reversed(earlier):
        was, now = lot.history.setup(entry.event.ref), lot.history.setup(change.event.ref)
        if substance(was) != substance(now):
            break
        change = entry
    return change


RULE = Rule("limits_changed", term("The recipe changed"), limits_changed, concedes=True)
