"""A lot that the plant stopped, and that its bench made part of another."""

from collections.abc import Iterator

from station.lots._history import AuditEvent
from station.lots._rule import Found, LotFacts, Rule
from station.model import LotChanged, LotCorrected, LotState, say, term

_STOPPED = (LotState.HELD, LotState.REJECTED, LotState.CANCELLED)


def joined_after_stop(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts of a stopped lot. Joining loses its state, which the bench did not know."""
    names = {key: job.lot for key, job in lot.history.jobs.items()}
    stops: dict[str, AuditEvent[LotChanged]] = {}
    for entry in lot.history.audit_events:
        match entry.event:
            case LotChanged(lot=name, state=state) if state in _STOPPED:
                stops[name] = entry
            case LotChanged(lot=name, state=state) if state is not LotState.CLOSED:
                stops.pop(name, None)
            case LotCorrected(lot=name, name=str(new)):
                so_far = {key: each for key, each in names.items() if key < entry.number}
                own = {key for key, each in so_far.items() if each == name}
                names |= dict.fromkeys(own, new)
                stop = stops.pop(name, None)
                if stop and new in so_far.values():
                    yield from _found(lot, stop, own, entry.number)
                elif stop:
                    stops[new] = stop


def _found(
    lot: LotFacts, stop: AuditEvent[LotChanged], jobs: set[int], joined: int
) -> Iterator[Found]:
    parts = [part for part in lot.parts if any(each.job in jobs for each in part.attempts)]
    if parts:
        message = say(
            "finding.joined",
            "These came from the lot {lot}, which {name} had stopped: {reason}",
            lot=stop.event.lot,
            name=stop.actor,
            reason=stop.event.reason,
        )
        yield Found(message, parts, stop.key, joined)


RULE = Rule("joined_after_stop", term("From a lot that was stopped"), joined_after_stop)
