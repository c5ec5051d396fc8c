"""All that stands between now and a cycle, the most pressing first."""

from collections.abc import Iterable, Iterator
from itertools import chain

from station.bench._devices._rig import Rig
from station.bench._jobs._active_job import Work
from station.bench._jobs._job_keeper import NO_JOB
from station.model import Kind, Message, say


def blockers(
    kind: Kind, work: Work | None, rig: Rig, of_the_station: Iterable[Message | None], *, idle: bool
) -> Iterator[Message]:
    """A load that may have been left on comes before all else, whatever the job."""
    warning = rig.press.warning if rig.press and idle else None
    others = chain(of_the_station, _of_the_job(kind, work, rig))
    return filter(None, chain([warning], (each for each in others if each != warning)))


def _of_the_job(kind: Kind, work: Work | None, rig: Rig) -> Iterator[Message]:
    if work is None:
        yield NO_JOB
        yield from rig.blockers(None)
        return
    plan = work.setup.plan
    yield from rig.blockers(plan.part)
    yield from rig.signals.blockers(kind)
    early = [] if work.is_ending or work.zero.unchecked else _futile(work)
    yield from early if kind is not Kind.ZERO else ()
    yield from work.blockers()
    if kind is not Kind.ZERO:
        yield from work.zero_blockers(rig.epochs(plan.part))
        yield from (hold for hold in work.briefing.holds if hold not in early)
    elif plan.zero is None:
        yield say("no_zero_needed", "This method has no zero to set.")


def _futile(work: Work) -> list[Message]:
    """What the operator should hear before setting a zero that could measure nothing."""
    return [hold for hold in work.briefing.holds if hold.code in ("tooling_recalled", "lot_closed")]
