"""Planning a study for the bench."""

from collections.abc import Sequence
from decimal import Decimal

from station.model import InputError, Study, StudyKind, new_id, say
from station.store import Store
from station.studies import (
    design_agreement,
    design_grr,
    design_linearity,
    design_rig_study,
    design_type1,
    series_of,
)


def plan_study(
    store: Store,
    author: str,
    kind: StudyKind,
    recipe: str,
    tooling: str | None,
    *,
    first_study: str | None = None,
    first_mm: Sequence[Decimal] = (),
    reference_mm: Decimal | None = None,
    references_mm: Sequence[Decimal] = (),
    bad_parts: Sequence[int] = (),
    repeats: int | None = None,
    parts: int | None = None,
    appraisers: Sequence[str] = ("A", "B", "C"),
    trials: int = 3,
    characteristic: str | None = None,
) -> Study:
    """Each kind takes the keywords that concern it, and has its own usual size."""
    study_id, documents = new_id(), store.documents
    documents.require_in_use(recipe, tooling)
    job = documents.job(
        recipe, tooling, lot=f"{kind}-{store.clock():%Y%m%d}-{study_id[-4:]}", study=study_id
    )
    setup = documents.setup(job)
    setup.require_fit()
    if first_study and kind is StudyKind.COMPARABILITY:
        first_mm = _first_series(store, first_study, recipe)
    limit = setup.limit_named(characteristic)
    if kind.verifies_the_rig:
        study = design_rig_study(kind, job, setup, first_mm, first_study)
    elif kind is StudyKind.TYPE1:
        study = design_type1(job, limit, reference_mm, repeats or 50)
    elif kind is StudyKind.LINEARITY:
        study = design_linearity(job, limit, references_mm, repeats or 12)
    elif kind is StudyKind.ATTRIBUTE:
        study = design_agreement(job, parts or 50, appraisers, trials, bad_parts)
    else:
        study = design_grr(job, limit, parts or 10, appraisers, trials)
    if limit != setup.plan.limits[0] and not kind.verifies_the_rig:
        study = study.model_copy(update={"characteristic": limit.name})
    store.studies.open(study, author)
    return study


def _first_series(store: Store, study_id: str, recipe: str) -> list[Decimal]:
    earlier = store.studies.get(study_id)
    if earlier.study.job.recipe.id != recipe:
        raise InputError(
            say("other_recipe", "Both series must be of the same bushes, so of one recipe.")
        )
    first, _ = series_of(earlier.study, store.studies.values(earlier) if earlier.result else [])
    return [value for value in first if value is not None]
