"""A released lot goes to its customers in deliveries, each with a certificate of its own."""

from dataclasses import replace

from station.model import (
    ConflictError,
    Delivery,
    DeliveryTakenBack,
    LotState,
    NotFoundError,
    QualitySettings,
    User,
    printable,
    say,
)
from station.quality._lots._certificates import Certificate, Validity, certificates_of
from station.quality._lots._release import NUMBERING, Printer, next_issue, printed
from station.quality._lots._states import Signature, require_decided_here
from station.store import Lot, Store


def deliver(
    store: Store,
    settings: QualitySettings,
    lot: Lot,
    delivery: Delivery,
    user: User,
    printer: Printer,
    *,
    signature: Signature,
    supersedes: str | None = None,
) -> str:
    """Gives the certificate's number. One that `supersedes` an earlier delivery's replaces it."""
    require_decided_here(store)
    signature()
    with NUMBERING:
        store.require_true_to_journal(lot)
        lot = store.evaluations.of(lot).lot
        if lot.state is not LotState.RELEASED or lot.in_doubt:
            raise ConflictError(
                say("not_released", "Only a released lot that is not in doubt can be delivered.")
            )
        every = certificates_of(lot, store.lots.audit_events(lot))
        replaced = _standing(every, supersedes) if supersedes else None
        if replaced:
            _require_the_same_parts(lot, replaced, delivery)
        left = left_to_deliver(lot, every, replaced)
        if delivery.quantity > left:
            problem = say(
                "more_than_released",
                "Only {left} of the {released} released parts {left:is|are} left to deliver.",
                left=left,
                released=lot.summary.released,
            )
            raise ConflictError(problem)
        issue = replace(
            next_issue(store, lot, user),
            delivery=delivery,
            supersedes=supersedes,
            reason=replaced.because if replaced else None,
        )
        issued, papers = printed(store, settings, lot, issue, printer)
        with store.lots.amending(lot) as (writer, _):
            issued = issued.model_copy(update={"of_released": lot.summary.released})
            writer.append(issued, user.name, papers)
    store.evaluations.of(lot)
    return issued.number


def _require_the_same_parts(lot: Lot, replaced: Certificate, delivery: Delivery) -> None:
    """Parts that are with a customer must stay counted, and be found by containment.

    There may be fewer only by those that the lot has lost since, which must have come back.
    """
    assert replaced.delivery
    lost = max(0, replaced.issued.event.of_released - lot.summary.released)
    is_for_them = delivery.customer.casefold() == replaced.delivery.customer.casefold()
    if not is_for_them or delivery.quantity < replaced.delivered - lost:
        problem = say(
            "not_the_same_delivery",
            "{number} is for {count} parts at {customer}. For another customer or fewer parts, "
            "take it back first.",
            number=replaced.number,
            count=replaced.delivered,
            customer=replaced.delivery.customer,
        )
        raise ConflictError(problem)


def left_to_deliver(
    lot: Lot, certificates: list[Certificate], replaced: Certificate | None = None
) -> int:
    """A withdrawn delivery may be certified anew for what it had, as far as the release goes."""
    others = [each for each in certificates if each is not replaced]
    left = lot.summary.released - sum(each.delivered for each in others)
    if replaced:
        certified = sum(x.delivered for x in others if x.validity is not Validity.WITHDRAWN)
        left = max(left, min(replaced.delivered, lot.summary.released - certified))
    return max(0, left)


def take_back(
    store: Store, lot: Lot, number: str, reason: str, user: User, signature: Signature
) -> None:
    require_decided_here(store)
    signature()
    lot = store.evaluations.fresh(lot)
    _standing(certificates_of(lot, store.lots.audit_events(lot)), number)
    event = DeliveryTakenBack(station=lot.station, lot=lot.name, number=number, reason=reason)
    with store.lots.amending(lot) as (writer, _):
        writer.append(event, user.name)
    store.evaluations.of(lot)


def _standing(certificates: list[Certificate], number: str) -> Certificate:
    for each in certificates:
        if each.number == number and each.delivered:
            return each
    problem = say(
        "unknown_delivery",
        "The lot has no delivery {number} that stands.",
        number=printable(number),
    )
    raise NotFoundError(problem)
