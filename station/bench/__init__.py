"""Runs measuring cycles. This is the only code that moves the frame. Begin with `_bench.py`."""

from drivers import Examination, Recorded, recorded_on
from station.bench._bench import Bench
from station.bench._commission._guide import GaveUpError
from station.bench._commission._loads import as_in_a_recipe, as_in_test_a
from station.bench._commission._page_guide import PageGuide
from station.bench._commission._run import commission
from station.bench._cycle._questions import Expected
from station.bench._cycle._sequencer import Phase
from station.bench._devices._diagnostics import Diagnostics
from station.bench._devices._wiring import Wiring
from station.bench._jobs._active_job import Briefing
from station.bench._jobs._commissioned import still_holds
from station.bench._jobs._serials import NextPart
from station.bench._jobs._turns import purposes_in
from station.bench._motion._cell_supervisor import Cue, Guidance
from station.bench._starts import Arrival
from station.bench._view import Activity, State, View

__all__ = [
    "Activity",
    "Arrival",
    "Bench",
    "Briefing",
    "Cue",
    "Diagnostics",
    "Examination",
    "Expected",
    "GaveUpError",
    "Guidance",
    "NextPart",
    "PageGuide",
    "Phase",
    "Recorded",
    "State",
    "View",
    "Wiring",
    "as_in_a_recipe",
    "as_in_test_a",
    "commission",
    "purposes_in",
    "recorded_on",
    "still_holds",
]
