"""How strictly recipes are sampled: switching across a plant, and resuming after a stop."""

from collections import deque

from station.lots import severity_across
from station.model import (
    ConflictError,
    DocumentKind,
    SamplingResumed,
    SeveritySet,
    Subject,
    SubjectKind,
    say,
)
from station.quality._setup._catalogue import Catalogue
from station.standards.iso2859 import Severity
from station.store import Store

_ACTOR, _LOOK_BACK = "station", 200
# Benches' entries are not committed in the order of their numbers, so the looks overlap.
_OVERLAP = 60


class Severities:
    """A product's lots count together, whichever of the plant's benches has them."""

    def __init__(self, store: Store) -> None:
        self._store, self._catalogue = store, Catalogue(store)
        self._marks = deque([0], _OVERLAP)
        self._seen: dict[str, int] = {}

    def look(self) -> None:
        store = self._store
        last = store.journal.last_number()
        if last == self._marks[0] or not store.benches.names():
            return
        changed = store.lots.changes_by_recipe(self._marks[0])
        recipes = self._catalogue.recipes()
        for name, _ in changed.items() - self._seen.items():
            if name in recipes and recipes[name].document.content.get("sampling", {}).get("aql"):
                self._switch(name)
        self._seen = changed
        self._marks.append(last)

    def _switch(self, recipe: str) -> None:
        store = self._store
        entry, current = store.evaluations.severity_set(recipe)
        pulled_at = store.following.first_taken(Subject(SubjectKind.RECIPE, recipe))
        newest = store.lots.of_recipe(recipe, current.after or entry, _LOOK_BACK, list(pulled_at))
        # A bench's lots count only from when it first pulled the recipe.
        counted = (lot for lot in reversed(newest) if lot.number > pulled_at.get(lot.station, 0))
        lots = ((x.number, x.state, x.summary) for x in map(store.evaluations.fresh, counted))
        severity, after = severity_across(recipe, current.severity, lots)
        if after:
            store.journal.append(SeveritySet(recipe=recipe, severity=severity, after=after), _ACTOR)


def resume_sampling(store: Store, recipe: str, reason: str, actor: str) -> None:
    if store.evaluations.severity(recipe) is not Severity.STOPPED:
        raise ConflictError(say("not_stopped", "The sampling of this recipe is not stopped."))
    at_the_plant = store.evaluations.severity_set(recipe)[1].severity is Severity.STOPPED
    if at_the_plant:
        store.documents.require_own(DocumentKind.RECIPE, recipe)
    with store.journal.writing() as writer:
        writer.append(SamplingResumed(recipe=recipe, reason=reason), actor)
        if at_the_plant:
            writer.append(SeveritySet(recipe=recipe, severity=Severity.TIGHTENED), actor)
