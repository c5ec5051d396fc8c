"""How strictly a product's next lot is sampled."""

from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from station.lots._coverage import Coverage
from station.lots._summary import Summary
from station.model import LotState
from station.standards.iso2859 import Severity, next_severity

# Tightened inspection ends, one way or the other, within this many lots.
_LONGEST_RUN = 30


def severity_after(
    recipe: str, earlier: Iterable[tuple[LotState, Summary]], *, resumed: bool
) -> Severity:
    """The next lot's severity. `earlier` is newest first, back to when QA last `resumed`."""
    submitted = _submissions(recipe, earlier)
    last = next(submitted, None)
    if last is None:
        return Severity.TIGHTENED if resumed else Severity.NORMAL
    alike = takewhile(lambda each: each.tightened == last.tightened, submitted)
    passes = [bool(each.passed) for each in (last, *islice(alike, _LONGEST_RUN))]
    return next_severity(Severity.TIGHTENED if last.tightened else Severity.NORMAL, passes[::-1])


def stricter(one: Severity, other: Severity) -> Severity:
    return max(one, other, key=list(Severity).index)


def severity_across(
    recipe: str, severity: Severity, since: Iterable[tuple[int, LotState, Summary]]
) -> tuple[Severity, int]:
    """A plant's severity, and the number of the lot that last switched it, or 0.

    `since` has all benches' lots since `severity` began, oldest first. A pass on a bench that had
    not heard of a tightening does not help to end it.
    """
    passes: list[bool] = []
    switched_by = 0
    for number, state, summary in since:
        if severity is Severity.STOPPED:
            continue
        for sample in _submissions(recipe, [(state, summary)]):
            if sample.tightened or severity is Severity.NORMAL or not sample.passed:
                passes.append(bool(sample.passed))
            following = next_severity(severity, passes)
            if following is not severity:
                severity, switched_by = following, number
                passes = []
    return severity, switched_by


def _submissions(recipe: str, lots: Iterable[tuple[LotState, Summary]]) -> Iterator[Coverage]:
    """The samples that have a verdict. A cancelled lot's counts only if it failed."""
    for state, summary in lots:
        sample = summary.of_recipe(recipe)
        if sample and (sample.passed is False or (sample.passed and state != LotState.CANCELLED)):
            yield sample
