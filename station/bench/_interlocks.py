"""All that stands between now and a cycle, the most pressing first."""

from collections.abc import Iterable, Iterator
from itertools import chain

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import ActiveJob
from station.bench._jobs._job_keeper import NO_JOB
from station.model import Kind, Message, say


def blockers(
    kind: Kind,
    active_job: ActiveJob | None,
    rig: Rig,
    of_the_station: Iterable[Message | None],
    *,
    idle: bool,
) -> Iterator[Message]:
    """A load that may have been left on comes before all else, whatever the job."""
    warning = rig.supervisor.warning if rig.supervisor and idle else None
    others = chain(of_the_station, _of_the_job(kind, active_job, rig))
    return filter(None, chain([warning], (each for each in others if each != warning)))


def _of_the_job(kind: Kind, active_job: ActiveJob | None, rig: Rig) -> Iterator[Message]:
    if active_job is None:
        yield NO_JOB
        yield from rig.blockers(None)
        return
    plan = active_job.setup.plan
    yield from rig.blockers(plan.part)
    yield from rig.signals.blockers(kind)
    early = [] if active_job.is_ending or active_job.zero.unchecked else _futile(active_job)
    yield from early if kind is not Kind.ZERO else ()
    yield from active_job.blockers()
    if kind is not Kind.ZERO:
        yield from active_job.zero_blockers(rig.epochs(plan.part))
        yield from (hold for hold in active_job.briefing.holds if hold not in early)
    elif plan.zero is None:
        yield say("no_zero_needed", "This method has no zero to set.")


def _futile(active_job: ActiveJob) -> list[Message]:
    """What the operator should hear before setting a zero that could measure nothing."""
    return [
        hold
        for hold in active_job.briefing.holds
        if hold.code in ("tooling_recalled", "lot_closed")
    ]
