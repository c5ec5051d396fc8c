"""The switching rules across a plant: a product's lots count together, whichever bench has them."""

from collections import deque

from station.lots import severity_across
from station.model import SeveritySet, Subject, SubjectKind
from station.quality._setup._catalogue import Catalogue
from station.store import Store

_ACTOR, _LOOK_BACK = "station", 200
# Benches' entries are not committed in the order of their numbers, so the looks overlap.
_OVERLAP = 60


class Severities:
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
