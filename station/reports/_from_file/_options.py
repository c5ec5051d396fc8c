"""What is asked of a study's file. A refusal names the option as the command line spells it."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from station.exchange import Pointing
from station.model import InputError, parse_number, say
from station.reports._layouts._rig_form import RigStudy
from station.reports._layouts._statistics_words import explain_problem
from station.standards import OutOfTableError, iso12307
from station.statistics import Problem, StatisticsError

_Text = Annotated[str, Field(max_length=120)]


class StudyOptions(Pointing):
    kind: Literal[
        "capability",
        "grr",
        "type1",
        "linearity",
        "attribute",
        "stability",
        "uncertainty",
        "comparability",
    ]
    name: str = Field(default="", max_length=500, description="The file's, for the report.")
    column: list[_Text] = Field(default=[], max_length=100)
    subgroup: _Text | None = None
    part: _Text | None = None
    operator: _Text | None = None
    lower: _Text | None = None
    upper: _Text | None = None
    spread: Literal["range", "deviation"] = "range"
    tolerance: _Text | None = None
    alpha: _Text = "0.05"
    reference: _Text | None = None
    diameter: _Text | None = None
    limit: _Text | None = None

    def number(self, option: str) -> Decimal:
        try:
            text = getattr(self, option)
            if text is None:
                raise InputError(say("missing_key", "This is missing. Add it."))
            return parse_number(text)
        except InputError as error:
            raise error.at(f"--{option}") from None

    def length(self, option: str) -> Decimal:
        length = self.number(option)
        if length <= 0:
            raise InputError(say("not_positive", "Give a length above 0, in mm.").at(f"--{option}"))
        return length

    def width(self) -> float:
        tolerance = self.number("tolerance")
        if tolerance <= 0:
            problem = explain_problem(StatisticsError(Problem.NO_TOLERANCE))
            raise InputError(problem.at("--tolerance"))
        return float(tolerance)

    def threshold(self) -> float:
        alpha = self.number("alpha")
        if not 0 <= alpha <= 1:
            problem = say("not_probability", "Give a probability from 0 to 1.")
            raise InputError(problem.at("--alpha"))
        return float(alpha)

    def limits(self) -> tuple[float | None, float | None]:
        low = None if self.lower is None else float(self.number("lower"))
        high = None if self.upper is None else float(self.number("upper"))
        if low is not None and high is not None and low >= high:
            raise InputError(say("limits_reversed", "Give a --lower that is below --upper."))
        return low, high

    def rig_limit(self, kind: RigStudy) -> Decimal:
        agreed = None if self.limit is None else self.length("limit")
        return _limit(kind, self.length("diameter"), agreed)


def _limit(kind: RigStudy, diameter: Decimal, agreed: Decimal | None) -> Decimal:
    try:
        tabled: Decimal = getattr(iso12307.RIG_LIMITS[diameter], kind)
    except OutOfTableError as error:
        if agreed is not None:
            return agreed
        problem = say(
            "limit_by_agreement",
            "{table} covers diameters up to {highest} mm, not {size} mm. "
            "Give the agreed limit with --limit.",
            table=error.table,
            highest=error.highest,
            size=diameter,
        )
        raise InputError(problem) from None
    if agreed is not None and agreed > tabled:
        problem = say(
            "limit_too_wide",
            "The standard's limit for this diameter is {limit} mm. --limit may only tighten it.",
            limit=tabled,
        )
        raise InputError(problem)
    return agreed or tabled
