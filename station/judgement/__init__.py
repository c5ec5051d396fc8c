"""What all methods share in reaching a verdict: conditions, settling and judging. No I/O."""

from station.judgement import _settling as settling
from station.judgement._conditions import Condition, preconditions, problems, tooling_problems
from station.judgement._likely import likely_answers
from station.judgement._studies import (
    conclude,
    design_grr,
    design_rig_study,
    design_type1,
    series_of,
)
from station.judgement._verdict import NO_UNCERTAINTY, Assessment, assess, steps_of, take_is_valid

__all__ = [
    "NO_UNCERTAINTY",
    "Assessment",
    "Condition",
    "assess",
    "conclude",
    "design_grr",
    "design_rig_study",
    "design_type1",
    "likely_answers",
    "preconditions",
    "problems",
    "series_of",
    "settling",
    "steps_of",
    "take_is_valid",
    "tooling_problems",
]
