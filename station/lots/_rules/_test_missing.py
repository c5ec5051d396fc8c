"""A test that the drawing requires, and the lot has not had."""

from collections.abc import Iterator

from station.lots._rule import Found, LotFacts, Rule
from station.model import say, term


def missing(lot: LotFacts) -> Iterator[Found]:
    for recipe, count in lot.lacking.items():
        if count:
            message = say(
                "finding.test_short",
                "{recipe} is required, and has only {count} {count:part|parts}. "
                "Another test has passed more.",
                recipe=recipe,
                count=count,
            )
        else:
            message = say(
                "finding.test_missing",
                "{recipe} is required, and has not been done.",
                recipe=recipe,
            )
        yield Found(message, source=recipe, recipe=recipe)


RULE = Rule(
    "test_missing",
    term("A required test is missing"),
    missing,
    answers=(),
    doubts=False,
    at_end=True,
    advice=term(
        "Open the lot again and have it done. If the drawing does not require it, correct the lot."
    ),
)
