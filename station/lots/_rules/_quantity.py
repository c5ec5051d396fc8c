"""A count that differs from the quantity."""

from collections.abc import Iterator

from station.lots._quantity import surplus_of
from station.lots._rule import Found, LotFacts, Rule
from station.model import Answer, say, term


def not_all_measured(lot: LotFacts) -> Iterator[Found]:
    """Finds the recipes that have unmeasured parts and no sample or plan to decide on them."""
    for each in lot.coverage:
        if each.unmeasured and not each.by_sample_or_plan:
            message = say(
                "finding.too_few",
                "{recipe}: only {count} of the lot's {quantity} {quantity:part|parts} "
                "{count:was|were} measured.",
                recipe=each.recipe,
                count=each.counted,
                quantity=each.quantity,
            )
            yield Found(message, source=f"{each.recipe}:{each.unmeasured}", recipe=each.recipe)


def surplus(lot: LotFacts) -> Iterator[Found]:
    """Finds counts above the quantity: parts were measured twice, or belong to another lot."""
    for each in lot.coverage:
        extra = surplus_of(lot, each)
        if extra:
            message = say(
                "finding.too_many",
                "{recipe}: {count} parts were measured, and the lot has only {quantity}.",
                recipe=each.recipe,
                count=each.counted,
                quantity=each.counted - extra,
            )
            yield Found(message, source=f"{each.recipe}:{extra}", recipe=each.recipe)


SHORT = Rule(
    "not_all_measured",
    term("Not all measured"),
    not_all_measured,
    (Answer.ACCEPT,),
    doubts=False,
    at_end=True,
    advice=term("Have the rest measured. If you accept this, only measured parts are released."),
)
SURPLUS = Rule(
    "surplus",
    term("More parts than the quantity"),
    surplus,
    (Answer.ACCEPT,),
    doubts=False,
    advice=term(
        "Correct the quantity, or void the records that are too many. If you accept this, the "
        "extra parts are taken as measured twice, and are not released."
    ),
)
