"""A recipe that changed under the lot."""

from collections.abc import Iterator

from station.lots._history import AuditEvent
from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.lots._setups import now_outside, still_outside, substance
from station.model import DocumentKind, Imported, Job, LotChanged, LotCorrected, LotState, say, term


@merged_by_source
def limits_changed(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts judged by limits or sizes that the recipe no longer has, but for those
    that fail by both.

    In a lot released before the change, only the parts that would now fail; and none if the
    recipe has moved on to another drawing.
    """
    for job, parts in () if _is_given_up(lot) else lot.by_job:
        change = _last_change(lot, job)
        was = lot.history.setup(job.recipe, job.tooling)
        now = lot.history.setup(change.event.ref, job.tooling)
        if substance(was) == substance(now):
            continue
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
    """Then no answer can be given. The finding comes if the lot is held again, or joins another."""
    is_given_up = False
    for entry in lot.history.audit_events:
        if isinstance(entry.event, LotChanged) and entry.event.state is not LotState.CLOSED:
            is_given_up = entry.event.state.is_given_up
        elif isinstance(entry.event, LotCorrected) and entry.event.name:
            is_given_up = False
    return is_given_up


def _last_change(lot: LotFacts, job: Job) -> AuditEvent[Imported]:
    """The version that brought in the limits and sizes which the newest has."""
    *earlier, change = lot.history.versions(DocumentKind.RECIPE, job.recipe.id)
    for entry in reversed(earlier[job.recipe.version - 1 :]):
        was, now = lot.history.setup(entry.event.ref), lot.history.setup(change.event.ref)
        if substance(was) != substance(now):
            break
        change = entry
    return change


RULE = Rule("limits_changed", term("The recipe changed"), limits_changed, concedes=True)
