"""What QA does with records and lots, with a folder for each task. Begin at _lots/_release.py."""

from station.quality._lots._answers import (
    answer_finding,
    answers_by,
    answers_to,
    have_all_measured_again,
)
from station.quality._lots._certificates import Certificate, Validity, certificates_of
from station.quality._lots._containment import MOST_CONTAINED, Contained, contained, hold_all
from station.quality._lots._corrections import correct_lot, trace_fields
from station.quality._lots._decisions import decide
from station.quality._lots._deliveries import deliver, left_to_deliver, take_back
from station.quality._lots._moved_zero import acknowledge, moved_zero
from station.quality._lots._nonconformances import (
    attach_to,
    defects_between,
    lots_of_report,
    open_complaint,
    reports_on,
    write_up,
)
from station.quality._lots._presses import Press, approve_first_off, note_press, presses
from station.quality._lots._release import Issue, release_lot
from station.quality._lots._severities import Severities, resume_sampling
from station.quality._lots._states import SIGNED, change_lot, next_states, password_of, takes_parts
from station.quality._notices import Notices
from station.quality._overview._attention import attention
from station.quality._overview._overview import TRACE, Figures, Overview, target_cpk
from station.quality._overview._search import MOST_FOUND, search
from station.quality._process._alarms import raise_alarms
from station.quality._process._control import (
    Process,
    current_setup,
    freeze_baseline,
    read_process,
    subgroup_size,
)
from station.quality._process._studies import plan_study
from station.quality._process._system import Appraisal, appraise
from station.quality._setup._catalogue import Catalogue, by_part
from station.quality._setup._corrections import MOST_CORRECTED, lots_corrected_by
from station.quality._setup._listed import Listed
from station.quality._setup._offers import Offer, likely_jobs, ordered_jobs, scanned_job
from station.quality._setup._orders import require_workable
from station.quality._setup._recalls import plan_recall, recall_tool
from station.quality._setup._rollout import Rollout, give_way
from station.quality._setup._setups import Fitted, Setups, devices_of
from station.quality._setup._standards import needs_a_reference, sign_standard
from station.quality._setup._tools import Tool, fitting, odd_dates

__all__ = [
    "MOST_CONTAINED",
    "MOST_CORRECTED",
    "MOST_FOUND",
    "SIGNED",
    "TRACE",
    "Appraisal",
    "Catalogue",
    "Certificate",
    "Contained",
    "Figures",
    "Fitted",
    "Issue",
    "Listed",
    "Notices",
    "Offer",
    "Overview",
    "Press",
    "Process",
    "Rollout",
    "Setups",
    "Severities",
    "Tool",
    "Validity",
    "acknowledge",
    "answer_finding",
    "answers_by",
    "answers_to",
    "appraise",
    "approve_first_off",
    "attach_to",
    "attention",
    "by_part",
    "certificates_of",
    "change_lot",
    "contained",
    "correct_lot",
    "current_setup",
    "decide",
    "defects_between",
    "deliver",
    "devices_of",
    "fitting",
    "freeze_baseline",
    "give_way",
    "have_all_measured_again",
    "hold_all",
    "left_to_deliver",
    "likely_jobs",
    "lots_corrected_by",
    "lots_of_report",
    "moved_zero",
    "needs_a_reference",
    "next_states",
    "note_press",
    "odd_dates",
    "open_complaint",
    "ordered_jobs",
    "password_of",
    "plan_recall",
    "plan_study",
    "presses",
    "raise_alarms",
    "read_process",
    "recall_tool",
    "release_lot",
    "reports_on",
    "require_workable",
    "resume_sampling",
    "scanned_job",
    "search",
    "sign_standard",
    "subgroup_size",
    "take_back",
    "takes_parts",
    "target_cpk",
    "trace_fields",
    "write_up",
]
