"""Which document a lot has: the one that was issued, a reprint, or a draft."""

from dataclasses import dataclass
from enum import StrEnum

from station.language import LANGUAGES, Language
from station.model import (
    LotChanged,
    LotState,
    NotFoundError,
    QualitySettings,
    Signer,
    printable,
    say,
)
from station.quality import Issue, Validity, certificates_of
from station.reports._certificate._certificate import certificate
from station.reports._certificate._lot_report import lot_report
from station.reports._certificate._papers import LotPapers
from station.reports._layouts._pdf import render_pdf
from station.reports._layouts._report import Report
from station.store import Lot, Store


class PaperKind(StrEnum):
    CERTIFICATE = "certificate"
    REPORT = "report"

    def key(self, language: str) -> str:
        """Its name among the papers of a release."""
        return language if self is PaperKind.CERTIFICATE else f"{self}.{language}"


_LAYOUTS = {PaperKind.CERTIFICATE: certificate, PaperKind.REPORT: lot_report}


@dataclass(frozen=True)
class Paper:
    """With no `validity` it is a draft."""

    pdf: bytes
    number: str | None = None
    validity: Validity | None = None


def print_certificate(
    store: Store, lot: Lot, maker: QualitySettings, issue: Issue
) -> dict[str, bytes]:
    """Makes the PDFs in every language: the certificate, and with a release the lot report."""
    papers = LotPapers(store, lot, store.evaluations.before(lot, lot.changed + 1), maker, issue)
    return {
        kind.key(code): render_pdf(_LAYOUTS[kind](papers, language))
        for kind in ([PaperKind.CERTIFICATE] if issue.delivery else PaperKind)
        for code, language in LANGUAGES.items()
    }


def issued_paper(
    store: Store,
    lot: Lot,
    language: Language,
    number: str | None,
    kind: PaperKind = PaperKind.CERTIFICATE,
) -> Paper | None:
    """The one stored under that number, valid or not. With no number, that of the valid release.

    Release 0.2.0 had one document for both purposes.
    """
    lot = store.evaluations.fresh(lot)
    for each in certificates_of(lot, store.lots.audit_events(lot)):
        is_the_valid_one = each.validity is Validity.VALID and not each.delivery
        if each.number == number or (number is None and is_the_valid_one):
            pdfs = store.certificates.pdfs(each.issued.number)
            keys = (kind.key(language.code), language.code, "en")
            return Paper(next(pdfs[key] for key in keys if key in pdfs), each.number, each.validity)
    if number is not None:
        problem = say(
            "unknown_certificate", "The lot has no certificate {number}.", number=printable(number)
        )
        raise NotFoundError(problem)
    return None


def unissued_report(
    store: Store,
    lot: Lot,
    language: Language,
    maker: QualitySettings,
    kind: PaperKind = PaperKind.CERTIFICATE,
) -> Report:
    """A draft, unless the lot was released before certificates were kept and is beyond doubt."""
    reviewed = store.evaluations.of(lot)
    lot, evaluation, issue = reviewed.lot, reviewed.evaluation, None
    if lot.state is LotState.RELEASED and not lot.in_doubt:
        changes = evaluation.lot.history.of(LotChanged)
        entry = next(each for each in reversed(changes) if each.event.state is LotState.RELEASED)
        if not entry.event.origin:  # If the plant released it, the plant has its certificate.
            signer = Signer(account=entry.actor, name=entry.actor)
            issue = Issue(None, signer, entry.time, [entry.event.head], entry.event.reason)
    return _LAYOUTS[kind](LotPapers(store, lot, evaluation, maker, issue), language)


def unissued_paper(
    store: Store,
    lot: Lot,
    language: Language,
    maker: QualitySettings,
    kind: PaperKind = PaperKind.CERTIFICATE,
) -> Paper:
    report = unissued_report(store, lot, language, maker, kind)
    return Paper(render_pdf(report), validity=None if report.draft else Validity.VALID)
