"""What has become of each certificate of a lot: of its releases, and of its deliveries."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Any

from station.lots import AuditEvent
from station.model import CertificateIssued, Delivery, DeliveryTakenBack, LotChanged, LotState
from station.store import Lot


class Validity(StrEnum):
    VALID = "valid"
    IN_DOUBT = "in_doubt"
    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"
    TAKEN_BACK = "taken_back"


@dataclass(frozen=True)
class Certificate:
    """`because` is the reason for which it no longer holds."""

    issued: AuditEvent[CertificateIssued]
    validity: Validity
    because: str | None = None
    superseded_by: str | None = None

    @property
    def number(self) -> str:
        return self.issued.event.number

    @property
    def delivery(self) -> Delivery | None:
        return self.issued.event.delivery

    @property
    def is_over(self) -> bool:
        """Whether it covers no parts any more. A withdrawn one's may still be with a customer."""
        return self.validity in (Validity.SUPERSEDED, Validity.TAKEN_BACK)

    @property
    def delivered(self) -> int:
        """Parts that are with the customer, even if their certificate is withdrawn."""
        return self.delivery.quantity if self.delivery and not self.is_over else 0


def certificates_of(lot: Lot, audit_events: Sequence[AuditEvent[Any]]) -> list[Certificate]:
    """Oldest first. The lot's summary must be fresh."""
    issued = [entry for entry in audit_events if isinstance(entry.event, CertificateIssued)]
    successors = {entry.event.supersedes: entry.event for entry in issued}
    taken_back = {
        entry.event.number: entry.event.reason
        for entry in audit_events
        if isinstance(entry.event, DeliveryTakenBack)
    }
    changes = (entry for entry in audit_events if isinstance(entry.event, LotChanged))
    holds = [entry for entry in changes if entry.event.state is LotState.HELD]
    found = []
    for entry in issued:
        number = entry.event.number
        hold = next((each.event for each in holds if each.number > entry.number), None)
        if number in successors:
            successor = successors[number]
            found.append(
                Certificate(entry, Validity.SUPERSEDED, successor.reason, successor.number)
            )
        elif number in taken_back:
            found.append(Certificate(entry, Validity.TAKEN_BACK, taken_back[number]))
        elif hold or lot.state is not LotState.RELEASED:
            found.append(Certificate(entry, Validity.WITHDRAWN, hold.reason if hold else None))
        else:
            found.append(Certificate(entry, Validity.IN_DOUBT if lot.in_doubt else Validity.VALID))
    return found


def last_withdrawal(audit_events: Sequence[AuditEvent[Any]]) -> str | None:
    """Why the lot was held after its last release."""
    changes = [entry.event for entry in audit_events if isinstance(entry.event, LotChanged)]
    after = [then for first, then in pairwise(changes) if first.state is LotState.RELEASED]
    return after[-1].reason if after else None
