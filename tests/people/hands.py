"""The operator: follows a script, and does whatever the bench asks for on the way."""

from contextlib import suppress
from decimal import Decimal

from simulators import Quirks
from simulators.people import TrueBush
from station.model import (
    AlarmAnswered,
    ConflictError,
    LotDetails,
    LotState,
    Role,
    User,
    new_id,
)
from station.quality import change_lot, resume_sampling
from tests.people.diary import Stroke
from tests.people.documents import LOOSE
from tests.support import examples
from tests.support.examples import codes
from tests.support.office import QA
from tests.support.workshop import until

OLGA = User(name="olga", role=Role.OPERATOR)
_QUIRKS = {"sound": {}, "spoilt": {"force_factor": 0.9}, "overload": {"overshoot": 0.2}}
_HEALTHY = {"force_factor": Quirks.force_factor, "overshoot": Quirks.overshoot}
_ZERO_DUE = {"no_zero", "zero_check_due", "closing_check_due"}
_TRIES = 30


class StuckError(Exception):
    """The product offers no way on."""


class Operator:
    def __init__(self, site, chance):
        self._site, self._chance = site, chance
        self._last_keys = {}
        self._inside = None

    @property
    def _bench(self):
        return self._site.bench

    async def choose(self, diary, name, quantity, loose=False):
        recipe = LOOSE if loose else diary.recipe
        order = (recipe, examples.TOOLING_ID, name, OLGA.name)
        said = {"particulars": LotDetails(quantity=quantity)}
        try:
            await self._bench.choose_job(*order, **said)
        except ConflictError as error:
            if codes(error.messages) == ["sampling_stopped"]:
                self._have_sampling_resumed(recipe)
            elif not (codes(error.messages) == ["tooling_worn"] and self._site.unheard):
                raise
            # Or it has heard that the block was worn, and must wait to hear of the new one.
            self._site.hand_down(at_once=True)
            await self._bench.choose_job(*order, **said)

    def _have_sampling_resumed(self, recipe):
        self._site.hand_down(at_once=True)
        stopped_there = self._site.owner.evaluations.severity(recipe) == "stopped"
        where = self._site.owner if stopped_there else self._site.store
        resume_sampling(where, recipe, "The press is mended", QA.name)

    async def zero(self, diary, bush=None):
        await self._prepare()
        self._put(bush.piece() if bush else self._site.condition.mandrel)
        await self._bench.zero(OLGA.name)

    async def measure(self, diary, bush, serial, inside, stroke="sound", request="new"):
        await self._make_ready(diary)
        if inside == "mandrel":
            await self.zero(diary)
            await self._make_ready(diary)
            # It is left in only if the bench has not asked for another piece since.
            inside = inside if self._inside is None else bush
        frame = self._site.frame
        if inside is not self._inside:  # A bush that stays in is not seated anew.
            self._put(self._piece(inside), inside)
        frame.adjust(**_QUIRKS[stroke])
        try:
            record = await self._request(diary, serial, request)
        except ConflictError as error:
            if codes(error.messages) != ["tooling_recalled"]:
                raise
            # The recall came down from the plant before the page could show it.
            frame.adjust(**_HEALTHY)
            await self._bench.refresh()
            await self.measure(diary, bush, serial, inside, stroke, request)
            return
        frame.adjust(**_HEALTHY)
        bush.crushed |= stroke == "overload"
        went_in, outcome = inside if isinstance(inside, TrueBush) else None, record.verdict.outcome
        diary.strokes[record.id] = Stroke(bush, went_in, serial, outcome.value)
        diary.log.append(f"{serial} {bush.delta_z_mm:.4f} {outcome} {record.id[-4:]}")
        self._heed_alarms(diary)

    async def top_up(self, diary):
        if not diary.lot.sample:
            return
        self._site.store.evaluations.catch_up(self._bench.view().job.lot)
        await self._bench.refresh()
        shown = self._bench.view().briefing.coverage
        for bush in diary.untouched[: max(0, shown.target - shown.measured - shown.awaited)]:
            await self.measure(diary, bush, bush.serial, bush)

    async def measure_again(self, diary):
        """They come back in a box, in no order."""
        strokes = [diary.strokes[record] for record in diary.sent_back]
        diary.sent_back.clear()
        self._chance.shuffle(strokes)
        for each in strokes:
            await self.measure(diary, each.bush, each.serial, each.bush)

    async def end(self, diary, unchecked=False):
        await self._bench.end_job(OLGA.name, unchecked=unchecked)
        for _ in range(_TRIES):
            if not self._bench.view().job:
                return
            await self.zero(diary)
        raise StuckError("the job does not end")

    def close(self, diary):
        store = self._site.store
        change_lot(store, store.lots.own(diary.name), LotState.CLOSED, OLGA)

    async def rework(self, diary):
        """For a lot that QA has opened again."""
        if diary.script.forgets_sent_back:
            del diary.sent_back[self._chance.randrange(2) :]
        await self.choose(diary, diary.name, None)
        await self.measure_again(diary)
        for bush in diary.untouched if diary.sorting else ():
            await self.measure(diary, bush, bush.serial, bush)
        await self.end(diary)
        self.close(diary)

    async def study(self, diary, study):
        """A rig that is out of order also scatters."""
        await self._bench.choose_study(study.id, OLGA.name)
        for slot in study.slots:
            await self._make_ready(diary)
            scatter = 3 * self._site.condition.rig_mm * (-1) ** (slot.part + slot.series)
            self._put(TrueBush(None, -0.02 - slot.part / 1000).piece(scatter))
            await self._bench.measure(OLGA.name)
        await self.end(diary)

    async def make_a_standard(self, diary):
        await self.measure(diary, self._site.standard, None, self._site.standard)
        await self._bench.keep_as_standard(OLGA.name)
        await self._make_ready(diary)

    async def before_the_night(self, diary):
        """With no ram, only a zero can speak for the last parts once the origin is lost."""
        for _ in range(_TRIES):
            if self._bench.view().unchecked and not self._site.has_a_ram:
                await self.zero(diary)

    def _put(self, piece, inside=None):
        self._inside = inside
        self._site.frame.put(piece)

    async def _verify(self):
        site = self._site
        self._put(site.standard.piece(site.condition.rig_mm), site.standard)
        record = await self._bench.verify(OLGA.name)
        if record.verdict.outcome == "fail" and self._chance.random() < 0.5:
            site.wipe()

    def _piece(self, inside):
        condition = self._site.condition
        if isinstance(inside, TrueBush):
            return inside.piece(condition.rig_mm)
        return condition.mandrel if inside == "mandrel" else None

    async def _request(self, diary, serial, request):
        old = next((key for lot, key in self._last_keys.items() if lot is not diary), None)
        if request == "old key" and old:
            with suppress(ConflictError):
                return await self._bench.measure(OLGA.name, serial, old)
        key = self._last_keys[diary] = new_id()
        if request == "sent twice":
            await self._bench.measure(OLGA.name, serial, key)
        return await self._bench.measure(OLGA.name, serial, key)

    def _heed_alarms(self, diary):
        raised = (
            each.raised
            for each in self._bench.view().briefing.alarms
            if each.raised.record in diary.strokes
        )
        for alarm in raised:
            if diary.script.ignores_alarms:
                diary.unanswered_alarms.add(alarm.id)
            elif alarm.id in {each.raised.id for each in self._site.store.control.open_alarms()}:
                answer = AlarmAnswered(alarm=alarm.id, cause="A stray bush", action="None")
                self._site.store.control.answer(answer, OLGA.name)

    async def _make_ready(self, diary):
        for _ in range(_TRIES):
            await self._prepare()
            if not (blockers := self._blockers()):
                return
            if "tooling_recalled" in blockers and self._site.owner is not self._site.store:
                await self._choose_again()
            elif "out_of_control" in blockers:
                self._site.remove_the_cause()
                await self._choose_again()
                await self.zero(diary)
            elif "verification_due" in blockers:
                await self._verify()
            elif blockers & _ZERO_DUE:
                await self.zero(diary)
            else:
                await self._bench.refresh()
        raise StuckError(f"the bench stays blocked by {sorted(blockers)}")

    async def _choose_again(self):
        """Work waits for the newest calibration to come down from the plant."""
        self._site.hand_down(at_once=True)
        job = self._bench.view().job
        await self._bench.choose_job(job.recipe.id, job.tooling.id, job.lot, OLGA.name)

    async def _prepare(self):
        await until(lambda: not {"frame_opening", "busy", "frame_offline"} & self._blockers())
        if "clock_behind" in self._blockers():
            await self._site.set_the_clock()
        view = self._bench.view()
        if view.can_reset:
            await self._bench.reset()
            await self._prepare()
        if view.temperatures is None or "temperatures_stale" in self._blockers():
            self._bench.take_temperatures(Decimal(20), Decimal(20))

    def _blockers(self):
        return set(codes(self._bench.view().blockers))
