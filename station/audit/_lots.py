"""Works out each release again, and checks each certificate against its digest."""

import hashlib
from collections.abc import Iterator

from station.lots import EVALUATION_VERSION
from station.model import CertificateIssued, LotChanged, Release
from station.store import Lot, Store

_BATCH = 200


def lot_differences(store: Store, since: int) -> Iterator[str]:
    """Give a sentence for each difference in what happened to the lots from that entry on."""
    before = None
    while some := store.lots.page(_BATCH, before):
        before = some[-1].number
        for lot in some:
            name = f"Lot {lot.name} of {lot.station}"
            try:
                for difference in _differences(store, lot, since):
                    yield f"{name} {difference}."
            except Exception as error:  # An altered entry can break anything that reads it.
                cause = str(error).partition("\n")[0]
                yield f"{name} cannot be worked out ({type(error).__name__}: {cause})."


def _differences(store: Store, lot: Lot, since: int) -> Iterator[str]:
    if lot.changed >= since:
        for what in store.evaluations.differences(lot):
            yield f"is listed with {what} that its history does not give"
    for audit_event in store.lots.audit_events(lot):
        if audit_event.number < since:
            continue
        match audit_event.event:
            case LotChanged(release=release) if release:
                yield from _release(store, lot, audit_event.number, release)
            case CertificateIssued(number=number, digests=digests):
                pdfs = store.certificates.pdfs(audit_event.number)
                found = {code: hashlib.sha256(pdf).hexdigest() for code, pdf in pdfs.items()}
                if found != digests:
                    yield f"has a certificate {number} that is not the one issued"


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
