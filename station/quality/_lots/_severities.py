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
        if (last := store.journal.last_number()) == self._marks[0] or not store.pulling.followers():
            return
        stirred, recipes = store.lots.stirred(self._marks[0]), self._catalogue.recipes()
        for name, _ in stirred.items() - self._seen.items():
            if name in recipes and recipes[name].document.content.get("sampling", {}).get("aql"):
                self._switch(name)
        self._seen = stirred
        self._marks.append(last)

    def _switch(self, recipe: str) -> None:
        store = self._store
        entry, word = store.evaluations.severity_set(recipe)
        took = store.pulling.first_taken(Subject(SubjectKind.RECIPE, recipe))
        every = store.lots.of_recipe(recipe, word.after or entry, _LOOK_BACK, list(took))[::-1]
        # What a bench did before it followed is its own affair.
        lots = (store.evaluations.fresh(x) for x in every if x.number > took.get(x.station, 0))
        now, after = severity_across(
            recipe, word.severity, ((x.number, x.state, x.summary) for x in lots)
        )
        if after:
            store.journal.append(SeveritySet(recipe=recipe, severity=now, after=after), _ACTOR)
