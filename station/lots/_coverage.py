"""How much of a lot each recipe has seen, against its quantity and its sampling plan."""

from collections.abc import Iterator, Sequence

from station.lots._history import History
from station.lots._parts import Part, Rulings, is_sampled, unvoided_verdicts
from station.lots._setups import now_outside
from station.model import (
    Answer,
    Disposition,
    DocumentKind,
    FindingAnswered,
    Frozen,
    Job,
    JobChosen,
    LotCorrected,
    LotDetails,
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
    # The checks of a control plan decide on the parts that were not measured.
    by_plan: bool = False

    @property
    def counted(self) -> int:
        """A part that waits to be measured again keeps its place in the quantity and the sample."""
        return self.measured + self.awaited

    @property
    def by_sample(self) -> bool:
        """Whether the sample decides on the parts that were not measured."""
        if self.sample is None or self.sorting:
            return False
        return max(self.sample, self.counted) < (self.quantity or 0)

    @property
    def by_sample_or_plan(self) -> bool:
        """Whether parts that were not measured can be released."""
        return self.by_sample or self.by_plan

    @property
    def reject(self) -> int:
        """So many bad parts fail the sample."""
        return (self.accept or 0) + 1

    @property
    def has_too_many_bad(self) -> bool:
        return self.by_sample and self.bad >= self.reject

    @property
    def target(self) -> int | None:
        if self.by_plan:
            return None
        return self.sample if self.by_sample else self.quantity

    @property
    def unmeasured(self) -> int:
        return max(0, (self.quantity or 0) - self.counted)


def details_of(history: History) -> LotDetails:
    """The lot details as the bench last gave them, with QA's corrections on top."""
    given = [entry.event.job for entry in history.of(JobChosen) if entry.event.job]
    known: dict[str, int | str] = {}
    for source in (*given, *(entry.event.particulars for entry in history.of(LotCorrected))):
        known |= source.given()
    return LotDetails.model_validate(known)


def coverage_of(
    history: History, recipe: str, parts: Sequence[Part], rulings: Rulings, quantity: int | None
) -> Coverage:
    live = [part for part in parts if part.disposition is not Disposition.VOIDED]
    awaited = sum(part.disposition is Disposition.AWAITED for part in live)
    seen = Coverage(recipe=recipe, quantity=quantity, measured=len(live) - awaited, awaited=awaited)
    job = _strictest(history, recipe, quantity) if quantity else None
    sampling = history.setup(job.recipe).recipe.sampling if job else None
    if not (job and quantity and sampling):
        return seen
    plan = sampling.plan(quantity, tightened=job.tightened)
    conceded = set(_conceded_outside(history, live))
    live.sort(key=lambda part: part.attempts[0].number)
    bad = [_is_bad(part, rulings) or part.last.id in conceded for part in live]
    refused = sum(bad[: plan.sample]) > plan.accept
    has_verdict = refused or len(live) >= plan.sample
    facts = {
        "sampling": sampling,
        "tightened": job.tightened,
        "sample": plan.sample,
        "accept": plan.accept,
        "bad": sum(bad),
        "voided_bad": sum(_has_failed(part) and not _is_bad(part, rulings) for part in parts),
        "passed": (not refused) if has_verdict else None,
        "sorting": any(
            entry.event.answer is Answer.SORT and entry.event.recipe == recipe
            for entry in history.of(FindingAnswered)
        ),
    }
    return seen.model_copy(update=facts)


def _is_bad(part: Part, rulings: Rulings) -> bool:
    """Whether it counts against the sample. A retest or a concession does not undo a fail."""
    verdicts = unvoided_verdicts(part.attempts, rulings)
    return part.disposition is Disposition.REJECTED or any(x.outcome == "fail" for x in verdicts)


def _has_failed(part: Part) -> bool:
    """Whether it ever failed or read far out. An empty block counts until there is a verdict."""
    far_out = ("indicator_range",) if part.last.judged else ("indicator_range", "empty_block")
    return any(each.outcome == "fail" or each.shows(*far_out) for each in part.attempts)


def _strictest(history: History, recipe: str, quantity: int) -> Job | None:
    """The used job with the strictest plan, so that editing the recipe cannot ease a begun lot."""

    def leniency(job: Job) -> float:
        sampling = history.setup(job.recipe).recipe.sampling
        plan = sampling.plan(quantity, tightened=job.tightened) if sampling else None
        return (plan.accept + 1) / plan.sample if plan else 0

    if not is_sampled(history, recipe):
        return None
    jobs = history.jobs_of(recipe)
    used = {each.job for each in history.measurements}
    newest = list(jobs.values())[-1:]
    return min([job for key, job in jobs.items() if key in used] or newest, key=leniency)


def _conceded_outside(history: History, parts: Sequence[Part]) -> Iterator[str]:
    """The conceded parts' records that fail by the set-up in force when QA conceded them."""
    for entry in history.of(FindingAnswered):
        if not entry.event.concedes:
            continue
        named = set(entry.event.records)
        for key, job in history.jobs.items():
            own = [part for part in parts if part.last.job == key and part.last.id in named]
            recipe = history.newest(DocumentKind.RECIPE, job.recipe, entry.number)
            tooling = None
            if job.tooling:
                tooling = history.newest(DocumentKind.TOOLING, job.tooling, entry.number)
            was, now = history.setup(job.recipe, job.tooling), history.setup(recipe, tooling)
            yield from (part.last.id for part in now_outside(own, was, now))
