"""A bench's records without its wires, and QA's desk. A reading of 0.970 passes; 1.100 fails."""

from datetime import date
from io import BytesIO

from pypdf import PdfReader

from station.judgement import assess
from station.language import LANGUAGES
from station.model import (
    Answer,
    Decision,
    Delivery,
    JobChosen,
    LotState,
    QualitySettings,
    Role,
    User,
)
from station.quality import (
    Setups,
    answer_finding,
    change_lot,
    decide,
    deliver,
    password_of,
    plan_recall,
    recall_tool,
    release_lot,
)
from station.reports import PaperKind, issued_paper, print_certificate, unissued_paper
from station.store import Filter
from tests.support import examples
from tests.support.evidence import Recorder, as_the_bench_would, cycle, take
from tests.support.examples import codes

BAD, PASSWORD = "1.100", "long enough"
# A zero so far from the usual 1.000 that a part of 0.970 could be under its limit.
MOVED = "1.070"
QA = User(name="quentin", role=Role.QA)


def blank_paper(store, lot, maker, issue):
    """For a release whose certificate nobody reads."""
    return {"en": issue.number.encode()}


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def varied(count):
    """Good readings that spread as a process does."""
    return [f"0.{950 + number * 7 % 41}" for number in range(count)]


class Office(Recorder):
    """Works on the lot `name`. With no `password`, QA's is taken for right."""

    def __init__(self, store, recipe=None, name="L1", **labels):
        super().__init__(store, recipe)
        if QA.name not in [user.name for user in store.accounts.all()]:
            store.accounts.add(QA, PASSWORD, "test")
        self.setups, self.maker = Setups(store), QualitySettings()
        self.begin(name, self.setup.recipe.id, **labels)

    def begin(self, name=None, recipe=examples.RECIPE_ID, **labels):
        """A job with the newest versions, and its zero."""
        self.name = name or self.name
        self.job = self.store.documents.job(recipe, examples.TOOLING_ID, lot=self.name, **labels)
        self.store.journal.append(JobChosen(job=self.job), "olga")
        reading = self.last_zero.readings["main"] if self.last_zero else "1.000"
        return self.zero(str(reading))

    def zero(self, reading="1.000", **changes):
        return self._adopt(self.cycle([take(reading)] * 3, **self._of_a_zero() | changes))

    def part(self, reading="0.970", peak="9600", **changes):
        return self.cycle([take(reading, peak=peak)], **changes)

    def parts(self, count):
        return [self.part(reading) for reading in varied(count)]

    def cycle(self, takes, halt=None, **changes):
        usual = {"station": self.store.station, "zero": self.last_zero, "job": self.job}
        begun = cycle(**usual | changes)
        evidence = as_the_bench_would(self.setups.of(begun), begun, takes, halt=halt)
        self.store.cycles.start(begun)
        verdict = assess(self.setups.of(begun), begun, evidence).verdict
        return self.store.cycles.finish(begun, evidence, verdict)

    def add(self, *documents):
        return [stored for stored, _ in self.store.documents.add(documents, QA.name)]

    def recall(self, since=date(2020, 1, 1), **more):
        planned = plan_recall(self.store, examples.TOOLING_ID, since, **more)
        return recall_tool(self.store, planned, "dropped", QA.name)

    def decide(self, decision, *records, reason="because", seen=None):
        decide(self.store, [each.id for each in records], Decision(decision), reason, QA.name, seen)

    def answer(self, cause, answer, password=None, **more):
        [finding] = [each for each in self.evaluation.open_findings if each.rule.cause == cause]
        said = (finding.id, Answer(answer), "looked into it", QA)
        answer_finding(self.store, self.lot, *said, signature=self._signed(QA, password), **more)

    def move(self, *states, user=QA, password=None, printed=False, **more):
        more = {"reason": "why", "signature": self._signed(user, password)} | more
        for state in map(LotState, states):
            if state is LotState.RELEASED:
                printer = print_certificate if printed else blank_paper
                release_lot(self.store, self.maker, self.lot, user, printer, **more)
            else:
                change_lot(self.store, self.lot, state, user, **more)

    def _signed(self, user, password):
        return (lambda: None) if password is None else password_of(self.store, user, password)

    @property
    def lot(self):
        return self.store.evaluations.fresh(self.store.lots.get(self.name))

    @property
    def evaluation(self):
        return self.store.evaluations.of(self.lot).evaluation

    @property
    def tally(self):
        return self.lot.summary.tally

    @property
    def blockers(self):
        return codes(self.evaluation.blockers())

    @property
    def findings(self):
        """The open ones that are shown, with how many parts each has."""
        return [(each.cause, each.parts) for each in self.lot.summary.findings]

    def ids(self, **wanted):
        self.store.evaluations.catch_up()
        return [record.id for record in self.store.records.stream(Filter(**wanted))]

    def deliver(self, quantity, customer="Acme", *, printed=False, supersedes=None, **more):
        delivery = Delivery(customer=customer, quantity=quantity, **more)
        printer = print_certificate if printed else blank_paper
        signed = {"signature": self._signed(QA, None), "supersedes": supersedes}
        return deliver(self.store, self.maker, self.lot, delivery, QA, printer, **signed)

    def paper(self, language="en", number=None, kind=PaperKind.CERTIFICATE):
        spoken = LANGUAGES[language]
        issued = issued_paper(self.store, self.lot, spoken, number, kind)
        return issued or unissued_paper(self.store, self.lot, spoken, self.maker, kind)

    def report(self, language="en"):
        return text_of(self.paper(language, kind=PaperKind.REPORT).pdf)

    def certificate(self, language="en"):
        return text_of(self.paper(language).pdf)
