"""A sample on which its lot cannot be released."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, say, term


def short(lot: LotFacts) -> Iterator[Found]:
    for each in lot.coverage:
        if each.by_sample and each.counted < (each.sample or 0) and each.bad < each.reject:
            message = say(
                "finding.sample_short",
                "{recipe}: the sample has {count} of its {sample} {sample:part|parts}.",
                recipe=each.recipe,
                count=each.counted,
                sample=each.sample,
            )
            yield Found(message, source=each.recipe, recipe=each.recipe)


def failed(lot: LotFacts) -> Iterator[Found]:
    """Finds too many bad parts. Measuring more than the sample does not allow more of them."""
    for each in lot.coverage:
        if each.has_too_many_bad:
            message = say(
                "finding.sample_failed",
                "{recipe}: the sample has {count} bad {count:part|parts}. The plan accepts "
                "{accept}.",
                recipe=each.recipe,
                count=each.bad,
                accept=each.accept,
            )
            yield Found(message, source=each.recipe, recipe=each.recipe)


def saved_by_voiding(lot: LotFacts) -> Iterator[Found]:
    for each in lot.coverage:
        if each.by_sample and each.bad < each.reject <= each.bad + each.voided_bad:
            message = say(
                "finding.sample_excused",
                "{recipe}: the sample passes only without {count} {count:part|parts} that failed"
                " or read far out.",
                recipe=each.recipe,
                count=each.voided_bad,
            )
            yield Found(message, source=f"{each.recipe}:{each.voided_bad}", recipe=each.recipe)


SHORT = Rule(
    "sample_short",
    term("The sample is short"),
    short,
    (Answer.SORT,),
    doubts=False,
    at_end=True,
    advice=term("Have the sample completed, have the lot sorted in full, or reject the lot."),
)
FAILED = Rule(
    "sample_failed",
    term("The sample failed"),
    failed,
    (Answer.SORT,),
    doubts=False,
    advice=term("Have the lot sorted in full, or reject it."),
)
VOIDED = Rule(
    "sample_voided",
    term("Fails voided in the sample"),
    saved_by_voiding,
    (Answer.SORT, Answer.ACCEPT),
    doubts=False,
)
