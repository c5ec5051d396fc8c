"""Releasing a lot, which issues its certificate and its lot report."""

import hashlib
import threading
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from station.model import (
    CertificateIssued,
    ConflictError,
    Delivery,
    DeniedError,
    LotState,
    Papers,
    QualitySettings,
    Signer,
    User,
    say,
)
from station.quality._lots._certificates import certificates_of, last_withdrawal
from station.quality._lots._states import Signature, lot_changed, require_change, unsigned
from station.store import LOT_CHANGED, Lot, OvertakenError, Store

# A certificate bears its number before it is stored, so they are made one at a time.
NUMBERING = threading.Lock()
# The next lot's first zero may check this one's last just while its papers are being made.
_TRIES = 3


@dataclass(frozen=True)
class Issue:
    """A certificate's number, signer and other details. One of release 0.1.0 has no number."""

    number: str | None
    signer: Signer
    time: datetime
    heads: Sequence[str]
    remark: str | None = None
    supersedes: str | None = None
    reason: str | None = None
    delivery: Delivery | None = None


# Gives the papers in each language, for the lot as it is up to its entry `changed`.
Printer = Callable[[Store, Lot, QualitySettings, Issue], Mapping[str, bytes]]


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
    with NUMBERING:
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
    audit_events = evaluation.lot.history.audit_events
    earlier = [each for each in certificates_of(lot, audit_events) if not each.delivery]
    issue = replace(
        next_issue(store, lot, user),
        remark=remark,
        supersedes=earlier[-1].number if earlier else None,
        reason=last_withdrawal(audit_events) if lot.ever_released else None,
    )
    issued, papers = printed(store, settings, lot, issue, printer)
    release = evaluation.release()
    with store.lots.amending(lot, exactly=True) as (writer, head):
        writer.append(lot_changed(lot, LotState.RELEASED, remark, head, release), user.name)
        writer.append(issued, user.name, papers)


def next_issue(store: Store, lot: Lot, user: User) -> Issue:
    """Hold `NUMBERING` until it is stored."""
    heads = {head.station: head for head in store.journal.heads()}
    own = heads.get(store.station) or heads[lot.station]
    # A station restored from a backup repeats its counts, so the number has part of a hash too.
    number = f"{store.station}-{store.certificates.count() + 1:05}-{own.hash.hex()[:4].upper()}"
    known = list(dict.fromkeys(map(str, (heads[lot.station], own))))
    return Issue(number, signer_of(store, user), store.clock(), known)


def signer_of(store: Store, user: User) -> Signer:
    account = next(each for each in store.accounts.all() if each.name == user.name)
    return Signer(account=user.name, name=account.full_name or user.name, title=account.title)


def printed(
    store: Store, settings: QualitySettings, lot: Lot, issue: Issue, printer: Printer
) -> tuple[CertificateIssued, Papers]:
    pdfs = printer(store, lot, settings, issue)
    issued = CertificateIssued(
        station=lot.station,
        lot=lot.name,
        number=issue.number,
        signer=issue.signer,
        digests={code: hashlib.sha256(pdf).hexdigest() for code, pdf in pdfs.items()},
        supersedes=issue.supersedes,
        reason=issue.reason,
        delivery=issue.delivery,
    )
    return issued, Papers(pdfs={code: b64encode(pdf).decode() for code, pdf in pdfs.items()})
