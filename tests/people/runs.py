"""Three presses share a bench under a control plan. Each run is held against what it truly made."""

from dataclasses import dataclass, field
from decimal import Decimal

from simulators.people import MINUTES_A_BOX, PARTS_A_BOX, TruePress
from station.language import ENGLISH
from station.model import Answer, ConflictError, Decision, LotDetails, LotState, Purpose
from station.quality import (
    answer_finding,
    answers_to,
    approve_first_off,
    change_lot,
    decide,
    note_press,
    release_lot,
)
from station.reports import lot_label
from tests.people.certificate import CustomersCopy
from tests.people.engineer import REASON, signed
from tests.people.hands import OLGA, StuckError
from tests.people.papers import documents_of
from tests.people.review import MAKER
from tests.support import examples
from tests.support.examples import codes
from tests.support.office import QA, blank_paper
from tests.support.presses import PLAN
from tests.support.workshop import until

RECIPE = "patrolled"
_PRESSES, _BOXES, _BOXES_AN_HOUR, _MOST_STEPS = 3, 36, 60 // MINUTES_A_BOX, 60
# A box is bad if its typical bush is out by so much that no check of it could pass.
_CLEARLY_OUT_MM = 0.012
RUN_MISTAKES = (
    *("die_wears_out", "die_chips", "check_skipped", "no_last_off", "adjusted_on_the_quiet"),
    *("runs_on_while_held", "fail_excused", "first_off_not_approved", "set_badly"),
)


@dataclass
class TrueRun:
    """`taken_at` has each check's number of boxes. `signed_for` and `gone` are boxes."""

    name: str
    press: TruePress
    mistakes: set[str]
    counted: bool
    state: str = "setting"
    boxes_unchecked: int = 0
    taken_at: dict[str, int] = field(default_factory=dict)
    failed: dict[str, list] = field(default_factory=dict)
    signed_checks: set[str] = field(default_factory=set)
    signed_for: set[int] = field(default_factory=set)
    gone: set[int] = field(default_factory=set)
    skipped: set[int] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)

    def __str__(self):
        return f"{self.name} {sorted(self.mistakes)}"


def recipe(waived):
    return (examples.recipe if waived else examples.usual_recipe)(id=RECIPE, control_plan=PLAN)


class PressShop:
    """`wait` lets minutes pass. With `only`, each run has just those mistakes."""

    def __init__(self, site, chance, tally, wait, only=None):
        self._site, self._chance, self._tally, self._wait = site, chance, tally, wait
        self._only = only

    async def play(self, name):
        runs = [self._new_run(f"{name}-{number}") for number in range(_PRESSES)]
        while working := [run for run in runs if run.state != "ended"]:
            self._wait(MINUTES_A_BOX)
            for run in working:
                await self._attend(run)
        for run in runs:
            self._review(run)

    def _new_run(self, name):
        chance = self._chance
        some = chance.sample(RUN_MISTAKES, chance.choice([0, 0, 1, 2, 3]))
        mistakes = set(some if self._only is None else self._only)
        press = TruePress(chance, wear_mm=0.003 if "die_wears_out" in mistakes else 0.0002)
        return TrueRun(name, press, mistakes, counted=chance.random() < 0.5)

    async def _attend(self, run):
        if run.state == "setting":
            await self._set_up(run)
        elif run.state == "stopped":
            await self._stand(run)
        else:
            await self._run_on(run)

    async def _set_up(self, run):
        badly = "set_badly" in run.mistakes and self._chance.random() < 0.5
        run.press.set_anew(badly=badly)
        if self._chance.random() < 0.5:
            await self._job(run, Purpose.SETUP, pieces=2)
        if not await self._job(run, Purpose.FIRST_OFF):
            return
        if "first_off_not_approved" not in run.mistakes:
            self._site.forward()
            self._approve(run)
            self._site.forward()
        run.state, run.boxes_unchecked = "running", 0

    async def _stand(self, run):
        if self._chance.random() < 0.15:
            self._note(run, stopped=False)
            run.state = "running"

    async def _run_on(self, run):
        press, chance = run.press, self._chance
        if "die_chips" in run.mistakes and chance.random() < 0.06:
            press.chip_the_die()
        press.fill_a_box()
        run.boxes_unchecked += 1
        if len(press.boxes) >= _BOXES:
            await self._end(run)
        elif run.state == "ignored":
            pass
        elif "adjusted_on_the_quiet" in run.mistakes and press.boxes[-1].outside_mm > 0.015:
            run.state = "setting"
        elif run.boxes_unchecked % _BOXES_AN_HOUR == 0:
            await self._patrol(run)
        elif chance.random() < 0.02 and "first_off_not_approved" not in run.mistakes:
            self._note(run, stopped=True)
            run.state = "stopped"

    async def _patrol(self, run):
        if "check_skipped" in run.mistakes and self._chance.random() < 0.4:
            run.skipped.add(len(run.press.boxes) - 1)
            return
        try:
            is_good = await self._job(run, Purpose.PATROL)
        except ConflictError as error:
            if codes(error.messages) != ["approval_needed"]:
                raise
            run.skipped.add(len(run.press.boxes) - 1)
            return
        run.boxes_unchecked = 0
        if not is_good:
            run.state = "ignored" if "runs_on_while_held" in run.mistakes else "setting"

    async def _end(self, run):
        is_refused = "first_off_not_approved" in run.mistakes and not self._site.store.joined
        if not ("no_last_off" in run.mistakes or is_refused):
            await self._job(run, Purpose.LAST_OFF)
        store = self._site.store
        change_lot(store, store.lots.own(run.name), LotState.CLOSED, OLGA)
        run.state = "ended"

    async def _job(self, run, purpose, pieces=None):
        """Gives whether every piece passed."""
        bench, records = self._site.bench, []
        details = LotDetails(quantity=_BOXES * PARTS_A_BOX)
        order = RECIPE, examples.TOOLING_ID, run.name, OLGA.name
        await bench.choose_job(*order, purpose=purpose, particulars=details)
        bench.take_temperatures(Decimal(20), Decimal(20))
        check = bench.view().job.check
        for _ in range(_MOST_STEPS):
            if len(records) == pieces:
                await bench.end_job(OLGA.name)
            if not bench.view().job:
                break
            record = await self._next_cycle(run)
            records += [record] if record and record.verdict.outcome.judged else []
        else:
            raise StuckError(f"a job of {run} does not end: {codes(bench.view().blockers)}")
        failed = [each for each in records if each.verdict.outcome == "fail"]
        if check:
            self._tally.counts["checks"] += 1
            run.taken_at[check] = len(run.press.boxes)
            if failed and purpose is not Purpose.FIRST_OFF:
                run.failed[check] = failed
            if run.counted:
                self._note(run, count=run.press.count)
        return not failed

    async def _next_cycle(self, run):
        """Gives the record if it was of a piece."""
        site, bench = self._site, self._site.bench
        await until(lambda: not {"frame_opening", "busy"} & set(codes(bench.view().blockers)))
        blockers = codes(bench.view().blockers)
        if not blockers:
            site.frame.put(run.press.piece().piece())
            return await bench.measure(OLGA.name)
        if blockers[0] == "verification_due":
            site.frame.put(site.standard.piece())
            await bench.verify(OLGA.name)
        else:
            site.frame.put(site.condition.mandrel)
            await bench.zero(OLGA.name)
        return None

    def _note(self, run, **said):
        store = self._site.store
        note_press(store, store.lots.own(run.name), OLGA.name, **said)

    def _approve(self, run):
        """A piece in doubt is answered first."""
        office = self._site.office
        for finding in office.evaluations.of(office.lots.get(run.name)).evaluation.open_findings:
            if finding.waiting and finding.rule.doubts:
                self._answer(run, finding, Answer.ACCEPT)
        approve_first_off(office, office.lots.get(run.name), QA, signed)

    def _review(self, run):
        """QA knows only what the product shows. The boxes go as the answers say."""
        self._site.forward()
        office = self._site.office
        if "fail_excused" in run.mistakes:
            for records in run.failed.values():
                decision = self._chance.choice([Decision.VOID, Decision.CONCESSION])
                decide(office, [each.id for each in records], decision, REASON, QA.name)
        for _ in range(_MOST_STEPS):
            reviewed = office.evaluations.of(office.lots.get(run.name))
            findings = reviewed.evaluation.open_findings
            run.seen |= {each.rule.cause for each in findings}
            if not findings:
                return self._conclude(run, reviewed)
            self._weigh(run, reviewed.lot, self._chance.choice(findings))
        raise StuckError(f"{run} has no end: {codes(reviewed.evaluation.blockers())}")

    def _weigh(self, run, lot, finding):
        offered = answers_to(self._site.office, lot, finding)
        if finding.rule.cause == "first_off_unapproved":
            self._approve(run)
        elif finding.found.portion:
            self._dispose_of(run, finding, self._chance.choice(offered))
        else:
            self._answer(run, finding, Answer.ACCEPT if Answer.ACCEPT in offered else Answer.VOID)

    def _dispose_of(self, run, finding, answer):
        portion = finding.found.portion
        first = run.taken_at[portion.opening.id] if portion.opening else 0
        last = run.taken_at[portion.closing.id] if portion.closing else len(run.press.boxes)
        boxes = set(range(first, last))
        bad = {box for box in boxes if run.press.boxes[box].outside_mm > 0}
        gone = {Answer.ACCEPT: set(), Answer.SORT: bad, Answer.REJECT: boxes}[answer]
        pieces = len(portion.pieces) if answer is not Answer.ACCEPT else 0
        scrapped = max(PARTS_A_BOX * len(gone), pieces)
        is_known = answer is Answer.REJECT and portion.is_counted
        self._answer(run, finding, answer, scrapped=None if is_known else scrapped)
        run.signed_for |= boxes
        run.gone |= gone
        run.signed_checks |= {check.id for check in portion.checks}

    def _answer(self, run, finding, answer, **more):
        office = self._site.office
        run.seen.add(finding.rule.cause)
        said = finding.id, answer, REASON, QA
        answer_finding(office, office.lots.get(run.name), *said, signature=signed, **more)
        self._tally.answers[finding.rule.cause] += 1

    def _conclude(self, run, reviewed):
        office, tally, lot = self._site.office, self._tally, reviewed.lot
        tally.counts["runs"] += 1
        tally.mistakes.update(run.mistakes)
        if codes(reviewed.evaluation.blockers()) == ["nothing_accepted"]:
            change_lot(office, lot, LotState.REJECTED, QA, reason=REASON, signature=signed)
            return
        papers = []

        def printer(store, lot, maker, issue):
            report, certificate = documents_of(store, lot, maker, issue)
            papers.extend((report.blocks[0].detail, CustomersCopy(certificate)))
            return blank_paper(store, lot, maker, issue)

        release_lot(office, MAKER, lot, QA, printer, signature=signed)
        self._site.forward()
        tally.counts["runs released"] += 1
        for wrong, detail in self._wrongs(run, *papers):
            tally.require(False, wrong, f"{run}: {detail}")
        tally.counts["lots with no mistake"] += not run.mistakes
        if run.seen - {"unverified"} and not run.mistakes:
            tally.false_alarms.append(f"{run}: {sorted(run.seen)}")

    def _wrongs(self, run, headline, certificate):
        for check in run.failed.keys() - run.signed_checks:
            yield "failed checks released with no signature", f"at box {run.taken_at[check]}"
        for box, bush in enumerate(run.press.boxes):
            if bush.outside_mm > _CLEARLY_OUT_MM and box not in run.signed_for:
                yield "bad parts accepted", f"box {box} is {bush.outside_mm:.4f} out"
        for box in run.skipped - run.signed_for:
            if box < _BOXES - _BOXES_AN_HOUR // 2 - 1:
                yield "missed checks released with no signature", f"after box {box}"
        stores = self._site.office, self._site.store
        office, bench = (store.evaluations.fresh(store.lots.get(run.name)) for store in stores)
        released, left = office.summary.released, PARTS_A_BOX * (_BOXES - len(run.gone))
        # The pieces that went into the bin or the scrap are not told apart by box.
        if not left - office.summary.tally.parts <= released <= left:
            yield "counts that do not add up", f"{released} released of {left}"
        label = " ".join(lot_label(office, ENGLISH).lines)
        if not headline.startswith(f"{released} ") or f"Released: {released} " not in label:
            yield "wrong certificates", f"{released}, but “{headline}” and “{label}”"
        yield from (("wrong certificates", each) for each in _untruths(run, certificate, released))
        if bench.summary.released != released:
            yield "lots on which bench and plant disagree", bench.summary.released


def _untruths(run, certificate, released):
    if certificate.quantity != released or certificate.says_each_was_measured:
        yield f"{certificate.quantity} for {released}"
    going = (bush for box, bush in enumerate(run.press.boxes) if box not in run.gone)
    if any(bush.outside_mm > _CLEARLY_OUT_MM for bush in going) and "None." in certificate.text:
        yield "has no reservation, and a box is out"
