"""QA brings lots to an end, knowing only what the product shows, and answering by chance."""

from contextlib import suppress

from station.language import ENGLISH
from station.model import Answer, ConflictError, Decision, Delivery, LotState, QualitySettings
from station.quality import (
    answer_finding,
    answers_to,
    change_lot,
    decide,
    deliver,
    next_states,
    release_lot,
)
from station.reports import issued_paper, print_certificate
from tests.people.certificate import CustomersCopy
from tests.people.diary import Issued
from tests.people.engineer import REASON, signed
from tests.people.hands import StuckError
from tests.people.papers import documents_of, exported_fates
from tests.support.examples import codes
from tests.support.office import QA, blank_paper, text_of

MAKER = QualitySettings(organisation="Bush Works")
_MOST_STEPS, _PATIENT_STEPS = 60, 8
_WEIGHTS = {Answer.ACCEPT: 2, Answer.REJECT: 3, Answer.REMEASURE: 3, Answer.VOID: 1, Answer.SORT: 3}


class Reviewer:
    def __init__(self, site, operator, chance, tally, printed_share):
        self._site, self._office, self._operator = site, site.office, operator
        self._chance, self._tally, self._printed_share = chance, tally, printed_share

    async def round(self):
        """The lots that the list shows as unfinished, or as released and in doubt."""
        self._site.forward()
        self._office.evaluations.catch_up()
        listed = self._office.lots.page(10 * len(self._site.diaries))
        wanting = {lot.name for lot in listed if lot.in_doubt or not lot.state.is_end}
        for diary in self._site.diaries:
            if diary.name in wanting:
                await self.review(diary)

    async def review(self, diary):
        self._site.forward()
        for step in range(_MOST_STEPS):
            reviewed = self._office.evaluations.of(self._office.lots.get(diary.name))
            lot, evaluation = reviewed.lot, reviewed.evaluation
            if lot.state.is_end and not lot.in_doubt:
                return
            diary.see({finding.rule.cause for finding in evaluation.open_findings})
            if lot.state is LotState.OPEN:
                self._site.forward()
                await self._operator.rework(diary)
                self._site.forward()
            elif lot.in_doubt:
                self._after_release(diary, lot, evaluation)
            elif self._before_release(diary, lot, evaluation, patient=step < _PATIENT_STEPS):
                return
        raise StuckError(f"no end after {_MOST_STEPS} steps: {codes(evaluation.blockers())}")

    def cancel(self, name):
        self._site.forward()
        self._change(self._office.lots.get(name), LotState.CANCELLED)

    def _after_release(self, diary, lot, evaluation):
        self._tally.counts["times a released lot was marked"] += 1
        paper = issued_paper(self._office, lot, ENGLISH, None)
        self._tally.require(paper is None, "certificates valid in spite of a finding", diary)
        finding = evaluation.open_findings[0]
        if answers_to(self._office, lot, finding) and self._chance.random() < 0.6:
            self._answer(diary, lot, finding, Answer.ACCEPT)
        else:
            self._change(lot, LotState.HELD)

    def _before_release(self, diary, lot, evaluation, *, patient):
        """Gives whether it was released."""
        blockers = codes(evaluation.blockers())
        if not blockers:
            return self._release(diary, lot)
        if self._chance.random() < 0.2:
            with suppress(ConflictError):  # In a hurry, QA tries the button first.
                return self._release(diary, lot)
        if diary.sent_back and patient and LotState.OPEN in next_states(self._office, lot):
            self._change(lot, LotState.OPEN)
        elif evaluation.open_findings:
            self._weigh(diary, lot, self._chance.choice(evaluation.open_findings), patient)
        elif blockers == ["nothing_accepted"]:
            self._change(lot, LotState.REJECTED)
        else:
            raise StuckError(f"{blockers}, and no finding to answer")
        return False

    def _weigh(self, diary, lot, finding, patient):
        offered = answers_to(self._office, lot, finding)
        if not (choices := [each for each in offered if patient or each is not Answer.REMEASURE]):
            raise StuckError(f"{finding.rule.cause} has no answer")
        if offered == [Answer.SORT] and self._chance.random() < 0.5:
            self._change(lot, LotState.REJECTED)
        else:
            [answer] = self._chance.choices(choices, [_WEIGHTS[each] for each in choices])
            self._answer(diary, lot, finding, answer)

    def _answer(self, diary, lot, finding, answer):
        records, cause = [part.last.id for part in finding.waiting], finding.rule.cause
        excepted = [records.pop()] if records[1:] and self._chance.random() < 0.2 else []
        said = (finding.id, answer, REASON, QA)
        try:
            answer_finding(
                self._office, lot, *said, signature=signed, excepted=excepted, seen=lot.changed
            )
        except ConflictError as refusal:
            self._tally.require(False, "offered actions that failed", f"{diary}: {refusal}")
            raise
        self._tally.answers[cause] += 1
        diary.log.append(f"{cause}: {answer} {[each[-4:] for each in records]}")
        diary.sent_back = [each for each in diary.sent_back if each not in records]
        diary.answered.update(records)
        match answer:
            case Answer.ACCEPT:
                diary.signed.update(records)
                diary.signed_causes.add(cause)
                diary.unanswered_alarms.discard(finding.found.source)
            case Answer.VOID:
                diary.voided_on_a_finding.update(records)
            case Answer.REMEASURE:
                diary.sent_back += records
            case Answer.SORT:
                diary.sorting = True

    def _change(self, lot, state):
        change_lot(self._office, lot, state, QA, reason=REASON, signature=signed)

    def _release(self, diary, lot):
        printed = self._chance.random() < self._printed_share

        def printer(store, lot, maker, issue):
            evaluation = store.evaluations.before(lot, lot.changed + 1)
            report, certificate = documents_of(store, lot, maker, issue)
            pdfs = (print_certificate if printed else blank_paper)(store, lot, maker, issue)
            shipped = [
                record
                for record, disposition in evaluation.dispositions.items()
                if disposition.ships
            ]
            text = text_of(pdfs["report.en"]) if printed else None
            diary.issued.append(
                Issued(issue.number, report, certificate, shipped, text, set(diary.signed))
            )
            return pdfs

        release_lot(self._office, MAKER, lot, QA, printer, signature=signed)
        diary.log.append("released")
        lot = self._office.evaluations.fresh(self._office.lots.get(diary.name))
        diary.exported = exported_fates(self._office, lot)
        self._deliver(diary, lot)
        return not self._comes_back(diary, lot)

    def _deliver(self, diary, lot):
        """The office asks for any quantity, whatever is left."""
        released = CustomersCopy(diary.issued[-1].certificate).quantity

        def printer(store, lot, maker, issue):
            paper = CustomersCopy(documents_of(store, lot, maker, issue)[1])
            is_right = paper.quantity == issue.delivery.quantity
            self._tally.require(is_right, "wrong certificates", f"{diary}: {paper.quantity}")
            return blank_paper(store, lot, maker, issue)

        for _ in range(self._chance.choice([0, 0, 0, 3])):
            delivery = Delivery(customer="Acme", quantity=self._chance.randint(1, released))
            fits = diary.delivered + delivery.quantity <= released
            try:
                deliver(self._office, MAKER, lot, delivery, QA, printer, signature=signed)
            except ConflictError:
                self._tally.require(not fits, "offered actions that failed", f"{diary}: delivery")
            else:
                diary.delivered += delivery.quantity
                self._tally.counts["deliveries"] += 1
                self._tally.require(fits, "deliveries of more than was released", diary)

    def _comes_back(self, diary, lot):
        """A customer returns a part. The lot is held, and the part is to be measured again."""
        if not diary.script.mistakes or diary.issued[1:] or self._chance.random() > 0.15:
            return False
        self._change(self._office.lots.get(diary.name), LotState.HELD)
        self._site.forward()
        record = self._chance.choice(diary.issued[-1].shipped)
        decide(self._office, [record], Decision.REMEASURE, REASON, QA.name)
        diary.sent_back.append(record)
        diary.log.append(f"returned {record[-4:]}")
        self._tally.counts["parts returned"] += 1
        return True
