"""How much of a lot each recipe has seen, against its quantity and its sampling plan."""

from collections.abc import Sequence

from station.lots._history import History
from station.lots._parts import Part, Rulings, decision_on
from station.model import (
    Answer,
    Decision,
    Fate,
    FindingAnswered,
    Frozen,
    JobChosen,
    LotCorrected,
    Particulars,
    Sampling,
)


class Coverage(Frozen):
    """`passed` is the sample's verdict when first submitted, or None until there is one."""

    recipe: str
    quantity: int | None = None
    measured: int = 0
    awaited: int = 0
    sampling: Sampling | None = None
    tightened: bool = False
    sample: int | None = None
    accept: int | None = None
    bad: int = 0
    voided_bad: int = 0
    passed: bool | None = None
    sorting: bool = False

    @property
    def by_sample(self) -> bool:
        """Whether the parts that were not measured go by the sample."""
        whole = self.measured + self.awaited >= (self.quantity or 0)
        partial = (self.sample or 0) < (self.quantity or 0)
        return self.sample is not None and partial and not (self.sorting or whole)

    @property
    def target(self) -> int | None:
        return self.sample if self.by_sample else self.quantity

    @property
    def unmeasured(self) -> int:
        return max(0, (self.quantity or 0) - self.measured - self.awaited)


def particulars_of(history: History) -> Particulars:
    """As the bench last gave them, unless QA has corrected them."""
    given = [deed.event.job for deed in history.of(JobChosen) if deed.event.job]
    known: dict[str, int | str] = {}
    for source in (*given, *(deed.event.particulars for deed in history.of(LotCorrected))):
        known |= source.given()
    return Particulars.model_validate(known)


def coverage_of(
    history: History, recipe: str, parts: Sequence[Part], rulings: Rulings, quantity: int | None
) -> Coverage:
    live = [part for part in parts if part.fate is not Fate.VOIDED]
    awaited = sum(part.fate is Fate.AWAITED for part in live)
    seen = Coverage(recipe=recipe, quantity=quantity, measured=len(live) - awaited, awaited=awaited)
    # The first job's plan holds, so that no later edit of the recipe can ease it.
    jobs = (job for job in history.jobs.values() if job.recipe.id == recipe)
    job = next((job for job in jobs if history.setup(job.recipe).recipe.sampling), None)
    if not (job and quantity and (sampling := history.setup(job.recipe).recipe.sampling)):
        return seen
    plan = sampling.plan(quantity, tightened=job.tightened)
    live.sort(key=lambda part: part.attempts[0].number)
    bad = [_is_bad(part, rulings) for part in live]
    refused = sum(bad[: plan.sample]) > plan.accept
    facts = {
        "sampling": sampling,
        "tightened": job.tightened,
        "sample": plan.sample,
        "accept": plan.accept,
        "bad": sum(bad),
        "voided_bad": sum(_has_failed(part) and not _is_bad(part, rulings) for part in parts),
        "passed": False if refused else True if len(live) >= plan.sample else None,
        "sorting": _is_sorting(history, recipe),
    }
    return seen.model_copy(update=facts)


def _is_bad(part: Part, rulings: Rulings) -> bool:
    """Neither a second measurement nor a concession takes a fail out of a sample."""
    return part.fate is Fate.REJECTED or any(
        each.outcome == "fail" and decision_on(each, rulings) != Decision.VOID
        for each in part.attempts
    )


def _has_failed(part: Part) -> bool:
    return any(each.outcome == "fail" or each.shows("indicator_range") for each in part.attempts)


def _is_sorting(history: History, recipe: str) -> bool:
    answers = (deed.event for deed in history.of(FindingAnswered))
    return any(each.answer is Answer.SORT and each.recipe == recipe for each in answers)
