"""The set-up that a stored cycle was judged by."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from station.judgement import Assessment, reassess
from station.methods import Setup, parse_recipe, set_up
from station.model import (
    Cycle,
    Device,
    Evidence,
    Job,
    Post,
    Recipe,
    Record,
    Version,
    posts_of,
    printable,
)
from station.store import Entry, Filter, Store


@dataclass(frozen=True)
class Dossier:
    """A record with its set-up, evidence and history."""

    record: Record
    setup: Setup
    evidence: Evidence
    assessment: Assessment
    history: list[Entry]


class Fitted(NamedTuple):
    post: Post
    device: Device | None
    version: int | None


def devices_of(setup: Setup, job: Job) -> list[Fitted]:
    """Each device that the job's verdicts rest on, registered or not."""
    versions = {each.id: each.version for each in job.devices}
    devices = ((post, setup.device_at(post)) for post in posts_of(setup.plan))
    return [Fitted(post, each, versions[each.id] if each else None) for post, each in devices]


class Setups:
    """Stored versions never change, so their set-ups are kept once built."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._cached = lru_cache(maxsize=256)(self._build)

    def of(self, cycle: Cycle) -> Setup:
        job = cycle.job
        versions = (job.recipe, job.tooling, job.devices, cycle.rules)
        return self._cached(cycle.station, *versions, cycle.judgement)

    def dossier(self, record_id: str) -> Dossier:
        records = self._store.records
        for lot in self._store.lots.of_records([printable(record_id)]):
            self._store.evaluations.fresh(lot)
        record, evidence = records.get(record_id), records.evidence(record_id)
        setup = self.of(record.cycle)
        assessment = reassess(setup, record.cycle, evidence, record.verdict)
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
        self,
        station: str,
        recipe: Version,
        tooling: Version | None,
        devices: tuple[Version, ...],
        rules: Version,
        judgement: int,
    ) -> Setup:
        job = Job(recipe=recipe, tooling=tooling, devices=devices, lot="")
        return self._store.documents.setup(job, rules, station, judgement)
