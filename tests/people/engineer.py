"""What a script has QA do: to the tooling, the recipes, the rig and single records."""

from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import count

from station.learning import known_standard
from station.methods import admit_recipe
from station.model import (
    BaselineFrozen,
    ConflictError,
    Decision,
    InputError,
    LotDetails,
    LotState,
    NotFoundError,
    StudyKind,
)
from station.quality import (
    change_lot,
    correct_lot,
    decide,
    needs_a_reference,
    plan_recall,
    plan_study,
    recall_tool,
    sign_standard,
)
from tests.people import documents
from tests.support import examples
from tests.support.office import QA

REASON = "Looked into it"


def signed():
    """The password is taken for right."""


class Engineer:
    def __init__(self, site):
        self._site, self._store, self._office = site, site.store, site.office
        self._owner, self._numbers = site.owner, count(1)
        self._limit_is_wrong = False

    def _add(self, document, **when):
        self._owner.documents.add([document], QA.name)
        self._site.hand_down(**when)

    def calibrate(self, diary=None):
        condition = self._site.condition
        self._add(documents.tooling(condition, next(self._numbers)))
        if not condition.tooling_is_new:
            self._site.excuse("tool_unfit", "tool_resized")

    def state_a_standard(self, recipe=documents.RECIPES[None]):
        value = f"{self._site.standard.delta_z_mm:.4f}"
        self._add(examples.standard(recipe=recipe, value_mm=value), at_once=True)

    def sign_the_standard(self):
        """A bench with no ram needs its value from another rig, which is taken to be true."""
        [made] = self._store.documents.standards_on(examples.TOOLING_ID)
        by_other_means = Decimal(f"{self._site.standard.delta_z_mm:.4f}")
        if not needs_a_reference(self._store, known_standard(self._store, made)):
            by_other_means = None
        sign_standard(self._store, made.id, QA, signed, by_other_means)

    def calibrate_sensor(self, diary=None, as_found=True):
        found = round(100 * (self._site.condition.force_scale - 1)) if as_found else None
        paper = documents.papers(next(self._numbers)) | {"error_found_percent": found}
        self._add(examples.device("force-sensor", **paper))
        if found:
            self._site.excuse("device_unfit")

    def recall(self, diary, sensor):
        planned = plan_recall(self._owner, "force-sensor-1" if sensor else examples.TOOLING_ID)
        recall_tool(self._owner, planned, "Out of order", QA.name)
        self._site.hand_down()
        self._site.excuse("tool_recalled")

    def draw(self, diary, stated):
        """After a refusal QA reads the drawing again, and finds that the usual recipe will do."""
        own = documents.recipe(
            diary.lot.sample, waived=self._site.waived, id=f"own {diary.lot.name}"
        )
        with suppress(InputError):
            content = own.model_dump(mode="json", exclude_none=True) | {"drawing": stated}
            self._add(admit_recipe(content), at_once=True)
            diary.own_recipe = own.id

    def revise(self, diary, too_low_mm):
        revised = documents.recipe(
            diary.lot.sample,
            too_low_mm,
            waived=self._site.waived,
            name=f"Bush {next(self._numbers)}",
        )
        self._add(revised)
        # Until a bench hears of the mend, it judges its next lots by the wrong limit.
        if too_low_mm or (self._limit_is_wrong and self._site.unheard):
            self._site.excuse("limits_changed")
        self._limit_is_wrong = bool(too_low_mm)

    def plan_study(self, diary):
        names = (diary.own_recipe or documents.RECIPES[None], examples.TOOLING_ID)
        # A sound rig near the limit of u may fail a study too.
        self._site.excuse("rig_failed")
        return plan_study(self._store, QA.name, StudyKind.UNCERTAINTY, *names)

    def freeze_chart(self, diary):
        known = {"characteristic": "delta_z", "centre": -0.0325, "sigma": 0.007, "parts": 100}
        frozen = BaselineFrozen(recipe=documents.RECIPES[diary.lot.sample], **known)
        self._owner.journal.append(frozen, QA.name)
        self._site.hand_down(at_once=True)

    def decide(self, diary, decision, bushes, current=True):
        if current:
            self._site.forward()
        records = [record for bush in bushes for record in diary.records_of(bush)[-1:]]
        # A refusal is an answer too: the lot may have ended, or the record have passed.
        with suppress(ConflictError, NotFoundError):
            if records:
                decide(self._office, records, Decision(decision), REASON, QA.name)
                diary.log.append(f"{decision} {[each[-4:] for each in records]}")
                diary.conceded -= set(records)
                diary.conceded |= set(records if decision == "concession" else ())
                diary.sent_back += records if decision == "remeasure" else ()

    def overrule(self, diary, bush):
        self._site.forward()
        records, seen = diary.records_of(bush)[-1:], self._office.lots.get(diary.name).changed
        decide(self._office, records, Decision.REJECT, REASON, "a colleague", seen)
        with suppress(ConflictError):
            decide(self._office, records, Decision.CONCESSION, REASON, QA.name, seen)

    async def correct(self, diary, name):
        """A name is corrected at the bench, which does not know what a plant has done since."""
        true = diary.lot
        store = self._office if name == true.name else self._store
        if store is self._office:
            self._site.forward()
        if (lot := store.lots.get(name)).state.is_end:
            change_lot(store, lot, LotState.HELD, QA, reason=REASON, signature=signed)
        known = (store.lots.get(name), true.name, LotDetails(quantity=true.quantity))
        write = partial(correct_lot, store, *known, "Mistyped", QA.name)
        if name == true.name:
            write()
        else:
            await self._site.bench.rename_lot(name, true.name, write)
        diary.name = true.name

    def hold(self, diary):
        if (lot := self._office.lots.get(diary.name)).state is LotState.RELEASED:
            change_lot(self._office, lot, LotState.HELD, QA, reason=REASON, signature=signed)
