"""Works out each release again, and holds each certificate to its digest."""

import hashlib
from collections.abc import Iterator

from station.lots import EVALUATION_VERSION, AuditEvent
from station.model import CertificateIssued, LotChanged, Release
from station.store import Lot, Store

_BATCH = 200


def lot_differences(store: Store, since: int) -> Iterator[str]:
    """Of what has happened from that entry on."""
    before = None
    while some := store.lots.page(_BATCH, before):
        before = some[-1].number
        for lot in some:
            name = f"Lot {lot.name} of {lot.station}"
            try:
                yield from (
                    f"{name} {difference}." for difference in _differences(store, lot, since)
                )
            except Exception as error:  # An altered entry can break anything that reads it.
                cause = str(error).partition("\n")[0]
                yield f"{name} cannot be worked out ({type(error).__name__}: {cause})."


def _differences(store: Store, lot: Lot, since: int) -> Iterator[str]:
    for what in store.evaluations.differences(lot) if lot.changed >= since else ():
        yield f"is listed with {what} that its history does not give"
    for audit_event in (each for each in store.lots.audit_events(lot) if each.number >= since):
        match audit_event.event:
            case LotChanged(release=release) if release:
                yield from _release(store, lot, audit_event.number, release)
            case CertificateIssued():
                yield from _certificate(store, audit_event)


def _release(store: Store, lot: Lot, entry: int, stored: Release) -> Iterator[str]:
    if stored.version > EVALUATION_VERSION:
        yield "was released by a later release. Audit it with that one"
        return
    if stored.version < EVALUATION_VERSION:
        return  # The rules that released it are gone, so it stands as it was signed.
    evaluation = store.evaluations.before(lot, entry)
    for blocker in evaluation.blockers():
        yield f"was released in spite of {blocker.code}"
    for (aspect, was), (_, now) in zip(stored, evaluation.release(), strict=True):
        if was != now:
            yield f"was released with the {aspect} {was}; its history gives {now}"


def _certificate(store: Store, audit_event: AuditEvent[CertificateIssued]) -> Iterator[str]:
    pdfs = store.certificates.pdfs(audit_event.number)
    if {
        code: hashlib.sha256(pdf).hexdigest() for code, pdf in pdfs.items()
    } != audit_event.event.digests:
        yield f"has a certificate {audit_event.event.number} that is not the one issued"
