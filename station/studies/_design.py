"""What each kind of study measures, and in which order."""

import random
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from station.methods import Setup
from station.model import InputError, Job, Limit, Slot, Study, StudyKind, Term, say
from station.standards import iso12307


def design_rig_study(
    kind: StudyKind, job: Job, setup: Setup, first: Sequence[Decimal], first_study: str | None
) -> Study:
    limits = setup.plan.rig_limits
    if limits is None:
        raise InputError(say("no_study", "This method has no uncertainty study."))
    uncertainty = kind is StudyKind.UNCERTAINTY
    limit = limits.uncertainty_mm if uncertainty else limits.comparability_mm
    if limit is None:
        raise InputError(
            say(
                "limit_unagreed",
                "Above 150 mm the limit is by agreement. State {key} under [drawing].",
                key=f"{kind}_limit_mm",
            )
        )
    if not uncertainty and len(first) != iso12307.STUDY_BUSHES:
        raise InputError(
            say(
                "first_series",
                "Choose a finished uncertainty study as the first series, or give its 24 values.",
            )
        )
    parts = range(1, iso12307.STUDY_BUSHES + 1)
    to_measure = (1, 2) if uncertainty else (2,)
    slots = [Slot(part, series) for series in to_measure for part in parts]
    earlier = {} if uncertainty else {"first": first, "first_study": first_study}
    return _study(kind, job, slots, band=limits.band, limit_mm=limit, **earlier)


def design_type1(job: Job, limit: Limit, reference: Decimal | None, repeats: int) -> Study:
    """One part of known size, measured again and again."""
    tolerance = _tolerance(limit)
    if reference is None or tolerance is None:
        raise InputError(
            say("type1_needs", "A type 1 study needs the part's reference value, and two limits.")
        )
    _require_near(limit, reference, "reference_mm")
    slots = [Slot(1, series) for series in range(1, repeats + 1)]
    return _study(StudyKind.TYPE1, job, slots, reference_mm=reference, tolerance_mm=tolerance)


def design_grr(job: Job, limit: Limit, parts: int, appraisers: Sequence[str], trials: int) -> Study:
    slots = _shuffled(job, parts, _checked(appraisers), trials)
    return _study(StudyKind.GRR, job, slots, tolerance_mm=_tolerance(limit))


def design_linearity(job: Job, limit: Limit, references: Sequence[Decimal], repeats: int) -> Study:
    """Parts of known sizes, measured again and again in a random order."""
    tolerance = _tolerance(limit)
    if len(set(references)) < 2:
        problem = say("references_needed", "Give the true value of each part: five are usual.")
        raise InputError(problem.at("references_mm"))
    for reference in references:
        _require_near(limit, reference, "references_mm")
    slots = _shuffled(job, len(references), [""], repeats)
    return _study(StudyKind.LINEARITY, job, slots, tolerance_mm=tolerance, references=references)


def design_agreement(
    job: Job, parts: int, appraisers: Sequence[str], trials: int, bad: Sequence[int]
) -> Study:
    """`bad` has the numbers of the parts that are known to be bad. With none, nothing is known."""
    numbers = range(1, parts + 1)
    if not set(bad) < set(numbers):
        problem = say(
            "bad_parts", "Name some of the parts from 1 to {parts}, not all.", parts=parts
        )
        raise InputError(problem.at("bad_parts"))
    slots = _shuffled(job, parts, _checked(appraisers), trials)
    references = [Decimal(number not in bad) for number in numbers] if bad else []
    return _study(StudyKind.ATTRIBUTE, job, slots, references=references)


def _study(kind: StudyKind, job: Job, slots: Sequence[Slot], **details: Any) -> Study:
    assert job.study
    return Study(id=job.study, kind=kind, job=job, slots=tuple(slots), **details)


def _shuffled(job: Job, parts: int, appraisers: Sequence[str], trials: int) -> tuple[Slot, ...]:
    """In each trial, each appraiser takes all the parts in an order of their own."""
    chance = random.Random(job.study)
    return tuple(
        Slot(part, trial, appraiser)
        for trial in range(1, trials + 1)
        for appraiser in appraisers
        for part in chance.sample(range(1, parts + 1), parts)
    )


def _checked(appraisers: Sequence[str]) -> Sequence[str]:
    if len(set(appraisers)) != len(appraisers) or len(appraisers) < 2:
        raise InputError(say("grr_needs", "Name at least two appraisers, each once."))
    return appraisers


def _require_near(limit: Limit, reference: Decimal, key: str) -> None:
    """A reference more than a tolerance beyond the limits is of some other quantity."""
    lower, upper = limit.lower, limit.upper
    if lower is None or upper is None:
        return
    tolerance = upper - lower
    if not lower - tolerance <= reference <= upper + tolerance:
        problem = say(
            "reference_far",
            "{value} is far from the limits of {what}, which are {lower} and {upper}. Give the "
            "reference as {what}.",
            value=reference,
            what=Term(limit.label),
            lower=lower,
            upper=upper,
        )
        raise InputError(problem.at(key))


def _tolerance(limit: Limit) -> Decimal | None:
    if limit.attribute:
        problem = say("no_values", "This method gives yes or no, and a gauge study needs values.")
        raise InputError(problem)
    return None if limit.lower is None or limit.upper is None else limit.upper - limit.lower
