"""Which document a lot has: the one that was issued, a reprint, or a draft."""

from dataclasses import dataclass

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
from station.reports._certificate._document import Certificate
from station.reports._layouts._pdf import render_pdf
from station.reports._layouts._report import Report
from station.store import Lot, Store


@dataclass(frozen=True)
class Paper:
    """With no `validity` it is a draft."""

    pdf: bytes
    number: str | None = None
    validity: Validity | None = None


def print_certificate(
    store: Store, lot: Lot, maker: QualitySettings, issue: Issue
) -> dict[str, bytes]:
    """Makes the certificate of a release as a PDF, in every language."""
    evaluation = store.evaluations.before(lot, lot.changed + 1)
    certificate = Certificate(store, lot, evaluation, maker, issue)
    return {code: render_pdf(certificate.report(each)) for code, each in LANGUAGES.items()}


def issued_paper(store: Store, lot: Lot, language: Language, number: str | None) -> Paper | None:
    """The stored certificate with that number, valid or not. With no number, the valid one."""
    lot = store.evaluations.fresh(lot)
    for each in certificates_of(lot, store.lots.audit_events(lot)):
        if each.number == number or (number is None and each.validity is Validity.VALID):
            pdfs = store.certificates.pdfs(each.issued.number)
            return Paper(pdfs.get(language.code, pdfs["en"]), each.number, each.validity)
    if number is not None:
        problem = say(
            "unknown_certificate", "The lot has no certificate {number}.", number=printable(number)
        )
        raise NotFoundError(problem)
    return None


def unissued_report(store: Store, lot: Lot, language: Language, maker: QualitySettings) -> Report:
    """A draft, unless the lot was released before certificates were kept and is beyond doubt."""
    reviewed = store.evaluations.of(lot)
    lot, evaluation, issue = reviewed.lot, reviewed.evaluation, None
    if lot.state is LotState.RELEASED and not lot.in_doubt:
        changes = evaluation.lot.history.of(LotChanged)
        entry = next(each for each in reversed(changes) if each.event.state is LotState.RELEASED)
        if not entry.event.origin:  # If the plant released it, the plant has its certificate.
            signer = Signer(account=entry.actor, name=entry.actor)
            issue = Issue(None, signer, entry.time, [entry.event.head], entry.event.reason)
    return Certificate(store, lot, evaluation, maker, issue).report(language)


def unissued_paper(store: Store, lot: Lot, language: Language, maker: QualitySettings) -> Paper:
    report = unissued_report(store, lot, language, maker)
    return Paper(render_pdf(report), validity=None if report.draft else Validity.VALID)
