"""Containment: the lots that a coil, a tool or a period went into, and holding them all."""

from collections.abc import Sequence
from dataclasses import dataclass

from station.model import InputError, LotState, User, say
from station.quality._lots._certificates import Certificate, certificates_of
from station.quality._lots._states import Signature, lot_changed, next_states, require_decided_here
from station.store import Lot, Store, Suspicion

MOST_CONTAINED = 500


@dataclass(frozen=True)
class Contained:
    """`certificates` are those that customers may still have in their hands."""

    lot: Lot
    certificates: Sequence[Certificate]
    can_be_held: bool
    # Whom its jobs named, before any correction. An earlier certificate may be theirs.
    ordered_by: Sequence[str | None] = ()

    @property
    def customers(self) -> list[str]:
        delivered = (each.delivery.customer for each in self.certificates if each.delivery)
        names = (self.lot.summary.particulars.customer, *delivered, *self.ordered_by)
        return list(dict.fromkeys(name for name in names if name))


def contained(store: Store, suspicion: Suspicion) -> list[Contained]:
    if not any((suspicion.value, suspicion.tool, suspicion.since, suspicion.until)):
        raise InputError(say("no_suspicion", "Give a trace value, a tool or a period."))
    if suspicion.since and suspicion.until and suspicion.since > suspicion.until:
        raise InputError(say("dates_swapped", "The first date is after the last. Swap them."))
    store.evaluations.catch_up(wholly=False)
    lots = store.traces.lots_under(suspicion, MOST_CONTAINED + 1)
    if len(lots) > MOST_CONTAINED:
        problem = say(
            "too_many_lots",
            "More than {most} lots match. Take a shorter period at a time.",
            most=MOST_CONTAINED,
        )
        raise InputError(problem)
    return [_contained(store, store.evaluations.fresh(lot)) for lot in lots]


def _contained(store: Store, lot: Lot) -> Contained:
    every = certificates_of(lot, store.lots.audit_events(lot)) if lot.ever_released else []
    current = [each for each in every if not each.is_over]
    ordered_by = [job.customer for job in store.lots.jobs(lot)] if current else []
    return Contained(lot, current, _can_be_held(store, lot), ordered_by)


def _can_be_held(store: Store, lot: Lot) -> bool:
    """Holding a lot that was given up would only bring it back."""
    return not lot.state.is_given_up and LotState.HELD in next_states(store, lot)


def hold_all(
    store: Store, lots: Sequence[Lot], user: User, reason: str, signature: Signature
) -> list[Lot]:
    """Holds the lots in one transaction. Gives those that were not stopped already."""
    require_decided_here(store)
    signature()
    held = [lot for lot in lots if _can_be_held(store, lot)]
    if not held:
        return []
    heads = {head.station: head for head in store.journal.heads()}
    with store.lots.amending(*held) as (writer, _):
        for lot in held:
            writer.append(lot_changed(lot, LotState.HELD, reason, heads[lot.station]), user.name)
    return held
