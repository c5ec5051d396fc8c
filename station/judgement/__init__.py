"""Turns a cycle's evidence into a verdict, for all methods. No I/O. Begin with `_verdict.py`."""

from station.judgement import _conditions as conditions
from station.judgement import _settling as settling
from station.judgement._assessment import Assessment
from station.judgement._budget import acceptance_limits, bars_to_proof, budget_of, of_the_rig
from station.judgement._conditions import Condition, preconditions, problems, tooling_problems
from station.judgement._cross_check import belied, has_followed, learn_cross_check
from station.judgement._freshness import LONGEST_REFRESH_MS, span_ms, to_wait_ms
from station.judgement._inputs import Inputs, deviation, greatest
from station.judgement._lessons import Lesson, lesson_again, lesson_of
from station.judgement._likely import likely_answers, likely_reading
from station.judgement._paired_reading import CLOSE_MM, LEAST_PAIRS, MOST_PAIRS, PairedReading
from station.judgement._precedent import stands_lower
from station.judgement._scale import landmark_for
from station.judgement._speed import closing_speed
from station.judgement._stiffness import is_softer
from station.judgement._verdict import NO_UNCERTAINTY, assess, reassess, step_is_valid, steps_of
from station.judgement._zero import first_after

__all__ = [
    "CLOSE_MM",
    "LEAST_PAIRS",
    "LONGEST_REFRESH_MS",
    "MOST_PAIRS",
    "NO_UNCERTAINTY",
    "Assessment",
    "Condition",
    "Inputs",
    "Lesson",
    "PairedReading",
    "acceptance_limits",
    "assess",
    "bars_to_proof",
    "belied",
    "budget_of",
    "closing_speed",
    "conditions",
    "deviation",
    "first_after",
    "greatest",
    "has_followed",
    "is_softer",
    "landmark_for",
    "learn_cross_check",
    "lesson_again",
    "lesson_of",
    "likely_answers",
    "likely_reading",
    "of_the_rig",
    "preconditions",
    "problems",
    "reassess",
    "settling",
    "span_ms",
    "stands_lower",
    "step_is_valid",
    "steps_of",
    "to_wait_ms",
    "tooling_problems",
]
