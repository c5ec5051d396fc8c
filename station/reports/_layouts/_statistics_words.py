"""Sentences and figures that the statistical reports share."""

import math

from station.language import Language
from station.model import Message, printable, say, term
from station.statistics import Problem, StatisticsError

UNDEFINED = "—"

_PROBLEMS = {
    Problem.TOO_FEW: term("There are too few values. Give at least two."),
    Problem.NO_SPREAD: term(
        "The values show no spread, so sigma cannot be estimated. "
        "Take more parts, or use a gauge with a finer step."
    ),
    Problem.UNBALANCED: term(
        "The study is unbalanced: the number of readings of part “{part}” by operator "
        "“{operator}” is {found}, where most have {usual}. "
        "Every operator must measure every part equally often."
    ),
    Problem.ONE_PART: term("The study has only one part. Measure at least two; ten are usual."),
    Problem.NO_REPEATS: term(
        "No reading was repeated. Every operator must measure every part at least twice."
    ),
    Problem.TOO_COARSE: term(
        "The repeated readings show no spread, so repeatability cannot be estimated. "
        "Use a gauge with a finer step."
    ),
    Problem.ONE_REFERENCE: term("There is only one reference. Take five, across the range."),
    Problem.ALL_ALIKE: term("The parts are all good, or all bad. The study needs some of each."),
    Problem.NO_TOLERANCE: term("Give a tolerance above 0: the upper limit less the lower."),
    Problem.NOT_FINITE: term("A value is not a finite number. Correct it."),
}


def explain_problem(error: StatisticsError) -> Message:
    details = {name: printable(str(value)) for name, value in error.details.items()}
    return say(error.problem.value, _PROBLEMS[error.problem], **details)


def fixed(value: float | None, places: int, language: Language) -> str:
    return language.number(value, places) or UNDEFINED


def as_given(value: float | None, language: Language) -> str:
    if value is None:
        return UNDEFINED
    return language.number(value).removesuffix(f"{language.decimal_mark}0")


def places_for(sigma: float, digits: int = 4) -> int:
    """The decimal places that show so many digits of a sigma."""
    return max(0, digits - 1 - math.floor(math.log10(sigma))) if sigma else digits


def probability(p: float | None, language: Language) -> str:
    if p is not None and p < 0.001:
        return f"< {language.number(0.001)}"
    return fixed(p, 3, language)
