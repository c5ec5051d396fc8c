"""The inspection methods: for each its plan, its steps and its judgement. No I/O."""

from station.methods import _settling as settling
from station.methods._catalogue import (
    METHODS,
    TOOLING_KINDS,
    Setup,
    parse_document,
    parse_recipe,
    parse_tooling,
    set_up,
    set_up_stored,
)
from station.methods._conditions import Condition, preconditions, problems, tooling_problems
from station.methods._judgement import NO_UNCERTAINTY, Assessment, assess, steps_of, take_is_valid
from station.methods._studies import conclude, design_grr, design_rig_study, design_type1, series_of

__all__ = [
    "METHODS",
    "NO_UNCERTAINTY",
    "TOOLING_KINDS",
    "Assessment",
    "Condition",
    "Setup",
    "assess",
    "conclude",
    "design_grr",
    "design_rig_study",
    "design_type1",
    "parse_document",
    "parse_recipe",
    "parse_tooling",
    "preconditions",
    "problems",
    "series_of",
    "set_up",
    "set_up_stored",
    "settling",
    "steps_of",
    "take_is_valid",
    "tooling_problems",
]
