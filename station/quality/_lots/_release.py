"""Releasing a lot, which issues its certificate; and what has become of each certificate."""

import hashlib
import threading
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from itertools import pairwise
from typing import Any

from station.lots import AuditEvent
from station.model import (
    CertificateIssued,
    ConflictError,
    DeniedError,
    LotChanged,
    LotState,
    Papers,
    QualitySettings,
    Signer,
    User,
    say,
)
from station.quality._lots._states import Signature, require_change, unsigned
from station.store import LOT_CHANGED, Lot, OvertakenError, Store

# A certificate bears its number before it is stored, so they are made one at a time.
_NUMBERING = threading.Lock()
# The next lot's first zero may check this one's last just while its papers are being made.
_TRIES = 3


@dataclass(frozen=True)
class Issue:
    """What a certificate says of itself. One of release 0.1.0 has no number."""

    number: str | None
    signer: Signer
    time: datetime
    heads: Sequence[str]
    remark: str | None = None
    supersedes: str | None = None
    reason: str | None = None


# Gives the certificate in each language, for the lot as it is up to its entry `changed`.
Printer = Callable[[Store, Lot, QualitySettings, Issue], Mapping[str, bytes]]


class Validity(StrEnum):
    VALID = "valid"
    IN_DOUBT = "in_doubt"
    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"


@dataclass(frozen=True)
class Certificate:
    """`because` is the reason for which it was withdrawn, if it was."""

    issued: AuditEvent[CertificateIssued]
    validity: Validity
    because: str | None = None
    superseded_by: str | None = None

    @property
    def number(self) -> str:
        return self.issued.event.number


def release_lot(
    store: Store,
    settings: QualitySettings,
    lot: Lot,
    user: User,
    printer: Printer,
    *,
    reason: str | None = None,
    signature: Signature = unsigned,
    seen: int | None = None,
) -> None:
    """Stores the release, its lot evaluation and its certificate together, or none of them."""
    require_change(store, lot, LotState.RELEASED, user, reason, signature, seen)
    with _NUMBERING:
        for _ in range(_TRIES):
            with suppress(OvertakenError):
                return _release(store, settings, lot, user, printer, reason)
    raise ConflictError(LOT_CHANGED)


def _release(
    store: Store,
    settings: QualitySettings,
    seen: Lot,
    user: User,
    printer: Printer,
    remark: str | None,
) -> None:
    store.require_true_to_journal(seen)
    reviewed = store.evaluations.of(seen)
    lot, evaluation = reviewed.lot, reviewed.evaluation
    blockers = list(evaluation.blockers())
    if blockers:
        raise ConflictError(*blockers)
    if lot.shaken != seen.shaken:
        raise ConflictError(LOT_CHANGED)
    if user.name in evaluation.tally.operators and not settings.release_own_measurements:
        raise DeniedError(
            say("own_measurements", "You measured parts of this lot. Someone else must release it.")
        )
    issue = _issue(store, lot, evaluation.lot.history.audit_events, user, remark)
    pdfs = printer(store, lot, settings, issue)
    release = evaluation.release()
    named = {"station": lot.station, "lot": lot.name}
    issued = CertificateIssued(
        **named,
        number=issue.number,
        signer=issue.signer,
        digests={code: hashlib.sha256(pdf).hexdigest() for code, pdf in pdfs.items()},
        supersedes=issue.supersedes,
        reason=issue.reason,
    )
    papers = Papers(pdfs={code: b64encode(pdf).decode() for code, pdf in pdfs.items()})
    with store.lots.amending(lot, exactly=True) as (writer, head):
        released = LotChanged(
            **named, state=LotState.RELEASED, reason=remark, head=str(head), release=release
        )
        writer.append(released, user.name)
        writer.append(issued, user.name, papers)


def _issue(
    store: Store, lot: Lot, audit_events: Sequence[AuditEvent[Any]], user: User, remark: str | None
) -> Issue:
    heads = {head.station: head for head in store.journal.heads()}
    own = heads.get(store.station) or heads[lot.station]
    earlier = certificates_of(lot, audit_events)
    account = next(each for each in store.accounts.all() if each.name == user.name)
    # A station restored from a backup repeats its counts, so the number has part of a hash too.
    number = f"{store.station}-{store.certificates.count() + 1:05}-{own.hash.hex()[:4].upper()}"
    return Issue(
        number=number,
        signer=Signer(account=user.name, name=account.full_name or user.name, title=account.title),
        time=store.clock(),
        heads=list(dict.fromkeys(map(str, (heads[lot.station], own)))),
        remark=remark,
        supersedes=earlier[-1].number if earlier else None,
        reason=_withdrawal(audit_events) if lot.ever_released else None,
    )


def certificates_of(lot: Lot, audit_events: Sequence[AuditEvent[Any]]) -> list[Certificate]:
    """The lot's certificates, oldest first. Its summary must be fresh."""
    issued = [entry for entry in audit_events if isinstance(entry.event, CertificateIssued)]
    found = [
        Certificate(entry, Validity.SUPERSEDED, later.event.reason, later.event.number)
        for entry, later in pairwise(issued)
    ]
    if issued and lot.state is not LotState.RELEASED:
        found.append(Certificate(issued[-1], Validity.WITHDRAWN, _withdrawal(audit_events)))
    elif issued:
        found.append(Certificate(issued[-1], Validity.IN_DOUBT if lot.in_doubt else Validity.VALID))
    return found


def _withdrawal(audit_events: Sequence[AuditEvent[Any]]) -> str | None:
    """Why the lot was held after its last release."""
    changes = [entry.event for entry in audit_events if isinstance(entry.event, LotChanged)]
    after = [then for first, then in pairwise(changes) if first.state is LotState.RELEASED]
    return after[-1].reason if after else None
