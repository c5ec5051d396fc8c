"""Evaluates a lot from its history: the disposition of each part, and the findings. No I/O.

Begin at `evaluate_lot` in _evaluation.py. Each rule has a file in _rules/.
"""

from station.lots._brackets import Bracket
from station.lots._calibrations import (
    calibrations,
    concerns_newest,
    is_stopped,
    last_good_day,
    papers,
)
from station.lots._certified import results_to_certify
from station.lots._checks import Check, CheckResult
from station.lots._coverage import Coverage
from station.lots._evaluation import (
    EVALUATION_VERSION,
    Finding,
    LotEvaluation,
    evaluate_lot,
    lacks,
    least_scrap,
)
from station.lots._history import (
    AuditEvent,
    Gap,
    History,
    Measurement,
    Setting,
    Verification,
    Zeroing,
    moment,
)
from station.lots._marks import Mark, exceptions_in, usual_disposition
from station.lots._parts import OVERLOAD, Part, counting, first_result, has_an_unexcused_fail
from station.lots._quantity import scrap_within
from station.lots._revisions import revisions_of
from station.lots._rule import LotFacts, Rule
from station.lots._rules import RULES
from station.lots._run_summary import CheckSummary, RunSummary
from station.lots._runs import Doubt, Portion, PressState, Run
from station.lots._serials import alike, identity
from station.lots._setups import substance
from station.lots._states import FOLLOWS, state_after
from station.lots._subgroups import subgroups_of
from station.lots._summary import Awaited, Graded, OpenFinding, Summary, findings_in, graded
from station.lots._switching import severity_across, severity_after, stricter
from station.lots._traces import MELT, Current, current_of, traces_of
from station.lots._unreliable import could_change

__all__ = [
    "EVALUATION_VERSION",
    "FOLLOWS",
    "MELT",
    "OVERLOAD",
    "RULES",
    "AuditEvent",
    "Awaited",
    "Bracket",
    "Check",
    "CheckResult",
    "CheckSummary",
    "Coverage",
    "Current",
    "Doubt",
    "Finding",
    "Gap",
    "Graded",
    "History",
    "LotEvaluation",
    "LotFacts",
    "Mark",
    "Measurement",
    "OpenFinding",
    "Part",
    "Portion",
    "PressState",
    "Rule",
    "Run",
    "RunSummary",
    "Setting",
    "Summary",
    "Verification",
    "Zeroing",
    "alike",
    "calibrations",
    "concerns_newest",
    "could_change",
    "counting",
    "current_of",
    "evaluate_lot",
    "exceptions_in",
    "findings_in",
    "first_result",
    "graded",
    "has_an_unexcused_fail",
    "identity",
    "is_stopped",
    "lacks",
    "last_good_day",
    "least_scrap",
    "moment",
    "papers",
    "results_to_certify",
    "revisions_of",
    "scrap_within",
    "severity_across",
    "severity_after",
    "state_after",
    "stricter",
    "subgroups_of",
    "substance",
    "traces_of",
    "usual_disposition",
]
