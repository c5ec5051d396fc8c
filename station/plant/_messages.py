"""What goes out by MQTT. Within a schema version, fields are only ever added."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from station.exchange import RecordView
from station.language import ENGLISH
from station.model import (
    AlarmAnswered,
    AlarmRaised,
    CertificateIssued,
    Decided,
    Decision,
    Delivery,
    Finished,
    Kind,
    LotChanged,
    LotCorrected,
    LotState,
    Suspected,
)
from station.store import Entry, Store


class Versioned(BaseModel):
    schema_version: Literal[1] = 1


class Envelope(Versioned):
    message_id: str = Field(description="The same if the message is sent again.")
    seq: int = Field(description="Rises with each message of one station, with gaps.")


class EventMessage(Envelope):
    at: datetime
    actor: str


class RecordMessage(RecordView, Envelope):
    """On `records` for a part, on `checks` for any other cycle, such as a zero."""


class LotMessage(EventMessage):
    """On `lots`. `station` is the bench that measured the lot."""

    station: str
    lot: str
    state: LotState
    reason: str | None
    head: str
    released_quantity: int | None = Field(default=None, description="Only with a release.")


class CorrectionMessage(EventMessage):
    """On `corrections`: the lot `lot` is called `name` from now on, or has other details."""

    station: str
    lot: str
    name: str | None
    quantity: int | None
    customer: str | None
    order: str | None
    reason: str


class CertificateMessage(EventMessage):
    """On `certificates`: one was issued. It is withdrawn when its lot is held."""

    station: str
    lot: str
    number: str
    supersedes: str | None
    delivery: Delivery | None = Field(default=None, description="Unless it is for the whole lot.")


class ReviewMessage(EventMessage):
    """On `reviews`: QA decided on these records, or they became suspect."""

    records: list[str]
    decision: Decision | Literal["suspect"]
    reason: str | None = None


class AlarmMessage(EventMessage):
    """On `alarms`: first raised, with its rule; then answered, with cause and action."""

    alarm: str
    state: Literal["raised", "answered"]
    recipe: str | None = None
    lot: str | None = None
    record: str | None = None
    rule: int | None = None
    cause: str | None = None
    action: str | None = None


class StatusMessage(Versioned):
    """On `status`, retained."""

    station: str
    status: Literal["online", "offline"]
    state: str | None = None


def message_for(entry: Entry, store: Store) -> tuple[str, Envelope] | None:
    """The topic's last level and the message, if the entry is one that we publish."""
    if entry.event.origin and not isinstance(entry.event, AlarmAnswered):
        return None  # The plant publishes its own audit events.
    envelope = {"message_id": entry.message_id, "seq": entry.seq}
    fields = envelope | {"at": entry.time, "actor": entry.actor} | dict(entry.event)
    match entry.event:
        case Finished(record=record_id):
            # A message tells of the cycle; what becomes of the part follows in others.
            record = store.records.get(record_id).model_copy(update={"lot_in_progress": True})
            topic = "records" if record.cycle.kind is Kind.PART else "checks"
            return topic, RecordMessage.of(record, ENGLISH, **envelope)
        case LotChanged(release=release):
            covered = {"released_quantity": release.quantity if release else None}
            return "lots", LotMessage.model_validate(fields | covered)
        case LotCorrected(particulars=details):
            return "corrections", CorrectionMessage.model_validate(fields | dict(details))
        case CertificateIssued():
            return "certificates", CertificateMessage.model_validate(fields)
        case Decided():
            return "reviews", ReviewMessage.model_validate(fields)
        case Suspected():
            return "reviews", ReviewMessage.model_validate(fields | {"decision": "suspect"})
        case AlarmRaised() as event:
            raised = {"alarm": event.id, "state": "raised"}
            return "alarms", AlarmMessage.model_validate(fields | raised)
        case AlarmAnswered():
            return "alarms", AlarmMessage.model_validate(fields | {"state": "answered"})
    return None
