"""Decisions and lots, on both databases. A reading of 0.970 passes and 1.100 fails."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from station.language import LANGUAGES
from station.model import (
    ConflictError,
    Decision,
    DeniedError,
    LotState,
    NotFoundError,
    QualitySettings,
    Role,
    User,
)
from station.quality import Audit, change_lot, release_blockers
from station.reports import certificate, render_pdf
from station.store import Filter
from tests.support import examples
from tests.support.evidence import Recorder, cycle
from tests.support.examples import codes

BAD, PASSWORD = "1.100", "long enough"
QA = User(name="quentin", role=Role.QA)


class Office(Recorder):
    def decide(self, decision, *records):
        self.store.reviews.decide(
            [each.id for each in records], Decision(decision), "because", QA.name
        )

    def move(self, *states, user=QA, password=PASSWORD, **settings):
        for state in states:
            lot = self.store.lots.get("L1")
            change_lot(
                self.store,
                QualitySettings(**settings),
                lot,
                LotState(state),
                user,
                reason="why",
                password=password,
            )

    @property
    def tally(self):
        return self.store.lots.tally(self.store.lots.get("L1"))

    @property
    def blockers(self):
        return codes(release_blockers(self.tally))

    def ids(self, **wanted):
        return [record.id for record in self.store.records.stream(Filter(**wanted))]

    def certificate(self, language="en"):
        report = certificate(self.store, self.store.lots.get("L1"), LANGUAGES[language])
        pages = PdfReader(BytesIO(render_pdf(report))).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.fixture
def office(any_store):
    any_store.accounts.add(QA, PASSWORD, "test")
    opened = Office(any_store)
    opened.zero()
    yield opened
    assert list(Audit(any_store).findings()) == []


def test_decisions_change_the_tally_and_never_the_record(office):
    good, voided = office.part(), office.part()
    conceded, rejected, undecided = (office.part(BAD) for _ in range(3))
    assert office.ids(pending=True) == [conceded.id, rejected.id, undecided.id]
    office.decide("concession", conceded)
    office.decide("reject", rejected)
    office.decide("void", voided)
    tally = office.tally
    assert (tally.parts, tally.accepted, tally.conceded, tally.rejected, tally.voided) == (
        4,
        2,
        1,
        2,
        1,
    )
    assert office.ids(pending=True) == [undecided.id]
    assert office.store.records.get(conceded.id).verdict == conceded.verdict
    assert [entry.event.reason for entry in office.store.records.history(conceded.id)] == [
        "because"
    ]
    with pytest.raises(ConflictError, match="needs no concession"):
        office.decide("concession", undecided, good)
    with pytest.raises(NotFoundError):
        office.store.reviews.decide([undecided.id, "x"], Decision.VOID, "because", QA.name)
    assert office.ids(pending=True) == [undecided.id]


def test_measuring_until_it_passes_is_seen_and_counts_once(office):
    _, second, third = (office.part(reading, serial="7") for reading in (BAD, BAD, "0.970"))
    assert (third.flags, third.attempt, third.doubt) == (("repeated",), 3, True)
    assert office.ids(counts=True) == [third.id]
    assert (office.tally.parts, office.tally.accepted, office.tally.repeats) == (1, 0, 2)
    assert "undecided_records" in office.blockers
    office.decide("void", third)
    assert office.ids(counts=True) == [second.id]


def test_a_measurement_that_qa_asked_for_is_awaited_and_then_trusted(office):
    office.part()
    office.decide("remeasure", office.part(BAD, serial="7"))
    office.zero()
    assert office.blockers == ["awaiting_measurement"]
    office.part(serial="7")
    office.zero()
    assert (office.blockers, office.tally.accepted) == ([], 2)


def test_drift_reopens_a_concession(office):
    conceded, rejected = office.part(BAD), office.part(BAD)
    office.decide("concession", conceded)
    office.decide("reject", rejected)
    office.zero("1.010")
    assert office.ids(pending=True) == [conceded.id]
    assert office.tally.in_doubt == 1


def test_the_way_to_release(office):
    part = office.part()
    with pytest.raises(ConflictError, match="still open"):
        office.move("released")
    office.move("closed")
    with pytest.raises(ConflictError, match="no more parts"):
        office.part()
    with pytest.raises(ConflictError, match="no check of the zero"):
        office.move("released")
    office.zero("1.010")
    with pytest.raises(ConflictError, match="in doubt"):
        office.move("released")
    office.decide("concession", part)
    with pytest.raises(DeniedError, match="password"):
        office.move("released", password="guess")
    with pytest.raises(DeniedError, match="Only QA"):
        office.move("released", user=User(name="olga", role=Role.OPERATOR))
    office.move("held", "released")
    with pytest.raises(ConflictError, match="Hold it first"):
        office.decide("void", part)
    office.move("held")
    with pytest.raises(ConflictError, match="has been released"):
        office.move("open")


def test_nobody_releases_their_own_measurements_unless_allowed(office):
    office.part(operator=QA.name)
    office.zero()
    office.move("closed")
    with pytest.raises(DeniedError, match="Someone else"):
        office.move("released")
    office.move("released", release_own_measurements=True)


def test_a_recall_flags_what_the_tooling_touched_and_stops_it(office):
    part, running = office.part(), cycle(zero=office.last_zero)
    office.store.cycles.start(running)
    reviews = office.store.reviews
    assert reviews.touched(examples.TOOLING_ID, date(2999, 1, 1)) == {}
    assert reviews.recall(examples.TOOLING_ID, date(2020, 1, 1), "dropped", QA.name) == 2
    office.finish(running, "0.970")
    assert office.ids(pending=True) == [part.id, running.id]
    with pytest.raises(ConflictError, match="out of calibration"):
        office.part()
    edited, calibrated = (
        examples.tooling(block_width_mm=36),
        examples.tooling(calibrated_on="2026-01-01"),
    )
    versions = office.store.documents.add([edited, calibrated], QA.name)
    assert [reviews.recalled(stored.ref) for stored, _ in versions] == [True, False]


def test_the_certificate(office):
    for reading in ("0.960", "0.965", "0.970", "0.975"):
        office.part(reading)
    office.decide("concession", office.part("1.003", serial="#panic() *7*"))
    office.zero()
    assert "DRAFT" in office.certificate()
    office.move("closed", "released")
    text = office.certificate()
    for words in (
        "accepted: 5 of 5",
        "ISO 3547-2",
        "9500 N",
        "2099-06-30",
        "Cpk",
        "#panic() *7*",
        "because",
        "Released by quentin",
    ):
        assert words in text
    assert "DRAFT" not in text
    head = text.split("Head of the journal:")[1].split("Signature")[0].replace(" ", "")
    assert office.store.journal.holds(head)
    assert not office.store.journal.holds(head[:-1] + "x")
    assert "Свидетельство" in office.certificate("ru")

    office.store.reviews.recall(examples.TOOLING_ID, date(2020, 1, 1), "dropped", QA.name)
    assert "DRAFT" in office.certificate()
