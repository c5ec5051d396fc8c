"""The set-up that a stored cycle was judged by."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from station.judgement import Assessment, assess
from station.methods import Setup, parse_recipe, set_up, set_up_stored
from station.model import Cycle, DocumentKind, Evidence, Recipe, Record, Version, printable
from station.store import Entry, Filter, Store


@dataclass(frozen=True)
class Dossier:
    """A record with all that stands behind it."""

    record: Record
    setup: Setup
    evidence: Evidence
    assessment: Assessment
    history: list[Entry]


class Setups:
    """Stored versions never change, so their set-ups are kept once built."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._cached = lru_cache(maxsize=256)(self._build)

    def of(self, cycle: Cycle) -> Setup:
        job = cycle.job
        return self._cached(cycle.station, job.recipe, job.tooling, cycle.rules, cycle.judgement)

    def dossier(self, record_id: str) -> Dossier:
        records = self._store.records
        self._store.standings.listed(self._store.lots.of_records([printable(record_id)]))
        record, evidence = records.get(record_id), records.evidence(record_id)
        setup = self.of(record.cycle)
        assessment = assess(setup, record.cycle, evidence)
        return Dossier(record, setup, evidence, assessment, records.history(record_id))

    def recipes(self, wanted: Filter) -> list[Recipe]:
        """Every version of the recipes that these records use, oldest first."""
        stored = self._store.documents.every_version(self._store.records.recipes(wanted))
        return [parse_recipe(recipe.content) for recipe in stored]

    @staticmethod
    def characteristics(recipes: Iterable[Recipe]) -> list[str]:
        """The name of each characteristic in any of them."""
        plans = (set_up(recipe).plan for recipe in recipes)
        return list(dict.fromkeys(limit.name for plan in plans for limit in plan.limits))

    def _build(
        self, station: str, recipe: Version, tooling: Version | None, rules: Version, judgement: int
    ) -> Setup:
        get = self._store.documents.get
        return set_up_stored(
            get(DocumentKind.RECIPE, recipe, station).content,
            get(DocumentKind.TOOLING, tooling, station).content if tooling else None,
            get(DocumentKind.RULES, rules, station).content,
            judgement,
        )
