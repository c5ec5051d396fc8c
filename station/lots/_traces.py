"""Where a lot's parts came from, and what it was called, with QA's corrections."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from station.lots._coverage import details_of
from station.lots._history import History
from station.model import Job, LotCorrected, LotDetails, TraceCorrection

# A melt is traced like any of a recipe's own fields.
MELT = "melt"


class _Correction(TraceCorrection):
    """It applies to the jobs of these `lots` chosen after at most `earlier` corrections."""

    lots: tuple[str, ...]
    earlier: int


class Current(LotDetails):
    """What holds for every record of a lot today, whatever its job said."""

    corrections: tuple[_Correction, ...] = ()

    def applied_to(self, job: Job) -> Job:
        trace, melt = dict(job.trace), job.melt
        for each in self.corrections:
            if job.lot not in each.lots or job.corrections > each.earlier:
                continue
            if each.name == MELT and MELT not in trace:
                melt = each.new if melt == each.old else melt
            elif trace.get(each.name) == each.old:
                trace[each.name] = each.new
        said = {"trace": tuple(sorted(trace.items())), "melt": melt}
        return job.model_copy(update=self.given() | said)


def current_of(history: History) -> Current:
    return Current(**dict(details_of(history)), corrections=tuple(_corrections(history)))


def _corrections(history: History) -> Iterator[_Correction]:
    """A correction does not apply to a lot that was joined later, or to a job chosen after it."""
    former: dict[str, set[str]] = defaultdict(set)
    made: Counter[str] = Counter()
    for event in (entry.event for entry in history.of(LotCorrected)):
        names = former[event.lot] | {event.lot}
        for each in event.trace:
            yield _Correction(**dict(each), lots=tuple(sorted(names)), earlier=made[event.lot])
            made[event.lot] += 1
        if event.name:
            former[event.name] |= names
            made[event.name] += made.pop(event.lot, 0)


def traces_of(history: History) -> Mapping[int, Mapping[str, str]]:
    """Each job's values, by the names of their fields."""
    current, found = current_of(history), {}
    for key, as_typed in history.jobs.items():
        job = current.applied_to(as_typed)
        found[key] = ({MELT: job.melt} if job.melt else {}) | dict(job.trace)
    return found


def former_names(history: History) -> tuple[str, ...]:
    names = (entry.event.lot for entry in history.of(LotCorrected) if entry.event.name)
    return tuple(dict.fromkeys(name for name in names if name != history.name))
