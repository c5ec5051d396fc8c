"""A recipe that changed under the lot."""

from collections.abc import Iterator

from station.lots._history import AuditEvent
from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.lots._setups import now_outside, substance
from station.model import DocumentKind, Imported, Job, say, term


@merged_by_source
def limits_changed(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts judged by limits or sizes that the recipe no longer has.

    In a lot released before the change, only the parts that would now fail; and none if the
    recipe has moved on to another drawing.
    """
    for job, parts in lot.by_job:
        change = _last_change(lot, job)
        was = lot.history.setup(job.recipe, job.tooling)
        now = lot.history.setup(change.event.ref, job.tooling)
        if substance(was) == substance(now):
            continue
        if lot.released_before(change):
            drawings = {was.recipe.drawing_number, now.recipe.drawing_number} - {None}
            parts = now_outside(parts, was, now) if len(drawings) < 2 else []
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
