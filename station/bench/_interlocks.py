"""Every reason why a cycle cannot start now, the most urgent first."""

from collections.abc import Iterable, Iterator
from itertools import chain

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import NO_JOB
from station.model import Kind, Message, say

_URGENT_HOLDS = ("tooling_recalled", "lot_closed", "calibration_overdue")


def blockers(
    kind: Kind,
    active_job: ActiveJob | None,
    rig: Rig,
    of_the_station: Iterable[Message | None],
    *,
    idle: bool,
) -> Iterator[Message]:
    """Yields the reasons. A warning that the frame may be under load always comes first."""
    warning = rig.supervisor.warning if rig.supervisor and idle else None
    if warning:
        yield warning
    for problem in chain(of_the_station, _of_the_job(kind, active_job, rig)):
        if problem and problem != warning:
            yield problem


def _of_the_job(kind: Kind, active_job: ActiveJob | None, rig: Rig) -> Iterator[Message]:
    if active_job is None:
        yield NO_JOB
        yield from rig.blockers(None)
        return
    plan = active_job.setup.plan
    yield from rig.blockers(plan.part)
    yield from rig.signals.blockers(kind)
    if kind is Kind.ZERO:
        yield from active_job.blockers()
        if plan.zero is None:
            yield say("no_zero_needed", "This method has no zero to set.")
        return
    holds = active_job.briefing.holds
    urgent = [hold for hold in holds if hold.code in _URGENT_HOLDS]
    # The operator should hear of these before setting a zero that could measure nothing.
    early = [] if active_job.is_ending or active_job.zero.unchecked else urgent
    yield from early
    yield from active_job.blockers()
    for blocker in active_job.zero_blockers(kind, rig.epochs(plan.part)):
        # Nor should they be asked for a check standard that would be refused.
        if not (urgent and blocker.code == "verification_due"):
            yield blocker
    yield from (hold for hold in (holds if kind is Kind.PART else urgent) if hold not in early)
    if kind is Kind.VERIFICATION and active_job.job.standard is None:
        yield say("no_check_standard", "This job has no check standard.")
