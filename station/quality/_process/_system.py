"""Gathers what a bench knows of how well it measures a recipe."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import mean

from station import statistics
from station.methods import Setup
from station.model import DocumentKind, Job, Kind, Outcome, StoredStudy, StudyKind
from station.quality._setup._setups import Setups
from station.store import Filter, Store
from station.studies import InForce, Learnt, SystemCapability, capability_of, scatter_of

_ZEROS = 20


@dataclass(frozen=True)
class Appraisal:
    station: str
    job: Job
    setup: Setup
    capability: SystemCapability


def appraise(store: Store, recipe: str, tooling: str | None, station: str | None) -> Appraisal:
    """Rates the measuring system, with the bench's newest recipe, tooling, devices and rules."""
    station, documents = station or store.station, store.documents
    job = documents.job(recipe, tooling, station=station, lot="")
    rules = next((each.ref for each in documents.current(DocumentKind.RULES, station)), None)
    setup = documents.setup(job, rules, station)
    if setup.influences:
        setup.require_fit()
    studies = InForce(store.studies.all(station), setup)
    learnt = replace(_from_zeros(store, job, station), rig=studies.uncertainty)
    type1, grr = studies.of_the_recipe(StudyKind.TYPE1), studies.of_the_recipe(StudyKind.GRR)
    if type1:
        learnt = _with_type1(learnt, type1, _values(store, type1))
    if grr:
        learnt = _with_r_and_r(learnt, grr, _values(store, grr))
    return Appraisal(station, job, setup, capability_of(setup, learnt))


def _from_zeros(store: Store, job: Job, station: str) -> Learnt:
    wanted = Filter(kind=Kind.ZERO, station=station, recipe=job.recipe.id, outcome=Outcome.PASS)
    # A zero of one stroke has no spread.
    zeros = [each for each in store.records.page(wanted, _ZEROS).items if each.found("spread")]
    if not zeros:
        return Learnt({})
    setups = Setups(store)
    results = store.records.evidence(zeros[0].id).takes
    sigmas = [
        zero.verdict.characteristics[-1].value
        / Decimal(statistics.factors("range", setups.of(zero.cycle).rules.zero_strokes).mean)
        for zero in zeros
    ]
    steps = [series.step_mm for result in results for series in result.series if series.step_mm]
    reads = setups.of(zeros[0].cycle).plan.part.reads if steps else ()
    return Learnt({read.name: max(steps) for read in reads}, on_zeros=mean(sigmas))


def _values(store: Store, stored: StoredStudy) -> list[Decimal]:
    return [value for value in store.studies.values(stored) if value is not None]


def _with_type1(learnt: Learnt, stored: StoredStudy, values: list[Decimal]) -> Learnt:
    bias = mean(values) - (stored.study.reference_mm or 0)
    return replace(learnt, on_a_standard=scatter_of(stored.study, values), bias=bias)


def _with_r_and_r(learnt: Learnt, stored: StoredStudy, values: list[Decimal]) -> Learnt:
    slots = stored.study.slots
    with suppress(statistics.StatisticsError):
        found = statistics.gauge_rr(
            [str(each.part) for each in slots],
            [each.appraiser for each in slots],
            list(map(float, values)),
        )
        by_whom = math.hypot(found.av, found.interaction)
        return replace(learnt, on_parts=Decimal(found.ev), appraisers=Decimal(by_whom))
    # No repeat differed, so whatever scatter there is lies between the appraisers.
    return replace(learnt, on_parts=Decimal(0), appraisers=scatter_of(stored.study, values))
