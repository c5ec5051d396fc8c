"""Turns a cycle's evidence into a verdict, for all methods. No I/O. Begin with `_verdict.py`."""

from station.judgement import _conditions as conditions
from station.judgement import _settling as settling
from station.judgement._assessment import Assessment
from station.judgement._budget import acceptance_limits, bars_to_proof, budget_of, of_the_rig
from station.judgement._conditions import (
    Condition,
    calibration_problems,
    preconditions,
    problems,
    tooling_problems,
)
from station.judgement._inputs import Inputs, deviation, greatest
from station.judgement._inspection import Inspection
from station.judgement._likely import likely_answers, likely_reading
from station.judgement._ram import COARSE_RAM_MM, step_of
from station.judgement._speed import closing_speed
from station.judgement._verdict import NO_UNCERTAINTY, assess, inspected_step, reassess, steps_of
from station.judgement._verification import READINGS_FOR_A_MEAN

__all__ = [
    "COARSE_RAM_MM",
    "NO_UNCERTAINTY",
    "READINGS_FOR_A_MEAN",
    "Assessment",
    "Condition",
    "Inputs",
    "Inspection",
    "acceptance_limits",
    "assess",
    "bars_to_proof",
    "budget_of",
    "calibration_problems",
    "closing_speed",
    "conditions",
    "deviation",
    "greatest",
    "inspected_step",
    "likely_answers",
    "likely_reading",
    "of_the_rig",
    "preconditions",
    "problems",
    "reassess",
    "settling",
    "step_of",
    "steps_of",
    "tooling_problems",
]
