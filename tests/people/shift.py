"""One bench's lots, from an empty database to its audit."""

import asyncio
import inspect
import tempfile
import traceback
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from random import Random
from unittest.mock import patch

from simulators import Drift
from simulators.people import acts, write_script
from station.audit import Audit
from station.lots import RULES
from tests.people import documents, frames, runs
from tests.people.diary import Diary
from tests.people.engineer import Engineer
from tests.people.hands import Operator, StuckError
from tests.people.oracle import has_a_twin_of_the_mandrel, wrongs_of
from tests.people.review import Reviewer
from tests.people.tally import FALSE_ALARM, Tally
from tests.people.workplace import Site
from tests.support.blank import store_in
from tests.support.following import Works
from tests.support.office import PASSWORD, QA
from tests.support.presses import hastened_clock

_IN_MEMORY = Path("/dev/shm")
_AWAY_SHARE, _MOST_STUDIES = 0.4, 12


@dataclass(frozen=True)
class Shift:
    """`plant` is an empty database. `only` gives every lot those mistakes and no others.

    The check standard is `stated` or `made`; or there is `none`, or the recipes have `waived` it.
    """

    seed: int
    lots: int
    plant: str | None = None
    plants_set_up: bool = False
    wired: bool = False
    rig: str = "controller"
    roughness: float = 0.0
    standard: str = "stated"
    printed_share: float = 0.0
    without: str | None = None
    only: tuple[str, ...] | None = None
    verbose: bool = False
    # In place of lots, so many times three presses share the bench.
    shops: int = 0


def run(shift):
    tally = Tally()
    rules = [rule for rule in RULES if rule.cause != shift.without]
    with ExitStack() as stack:
        stack.enter_context(patch("station.lots._evaluation.RULES", rules))
        site = _open_site(stack, shift)
        asyncio.run(Play(site, shift, tally).through())
        for store in dict.fromkeys((site.store, site.office)):
            for finding in Audit(store).findings():
                tally.require(False, "audit findings", f"bench {shift.seed}: {finding}")
    tally.counts["lots with a plant"] += shift.lots * bool(shift.plant)
    tally.counts["lots on the plant's set-up"] += shift.lots * shift.plants_set_up
    tally.counts["lots over the wires"] += shift.lots * shift.wired
    return tally


def _open_site(stack, shift):
    parent = _IN_MEMORY if _IN_MEMORY.is_dir() else None
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=parent)))
    store = office = stack.enter_context(store_in("sqlite:///station.db", "bench-1", folder))
    line = None
    if shift.plant:
        works = stack.enter_context(Works(shift.plant, folder))
        office, line = works.plant, works.join(store)
    else:
        office.accounts.add(QA, PASSWORD, "test")
    waived = shift.standard == "waived"
    (office if shift.plants_set_up else store).documents.add(
        documents.first_recipes(waived), QA.name
    )
    frame = stack.enter_context(
        frames.wired(shift.seed) if shift.wired else frames.bare(shift.seed, shift.rig)
    )
    outages = Random(f"link {shift.seed}")
    away = (lambda: outages.random() < _AWAY_SHARE) if shift.plants_set_up else None
    drift = Drift(Random(f"bench {shift.seed}"), shift.roughness)
    site = Site(store, office, line, *frame, stack, drift, away)
    site.waived, site.has_a_ram = waived, shift.wired or shift.rig == "controller"
    return site


class Play:
    def __init__(self, site, shift, tally):
        self._site, self._shift, self._tally = site, shift, tally
        self._chance = chance = Random(f"people {shift.seed}")
        self._operator, self._engineer = Operator(site, chance), Engineer(site)
        self._reviewer = Reviewer(site, self._operator, chance, tally, shift.printed_share)
        self._effects = self._cast(site, self._operator, self._engineer)

    def _cast(self, site, operator, engineer):
        return {
            acts.Become: lambda _, changes: site.become(changes),
            acts.Slip: lambda _, mm: site.slip(mm),
            acts.Restart: lambda _: site.restart(),
            acts.Night: self._night,
            acts.Sleep: lambda _, mm: site.sleep(mm),
            acts.FlatBattery: lambda _: site.start_with_a_flat_battery(),
            acts.Remount: lambda _, mm: site.remount(mm),
            acts.Forward: lambda _: site.forward(),
            acts.Choose: operator.choose,
            acts.Zero: operator.zero,
            acts.Measure: operator.measure,
            acts.TopUp: operator.top_up,
            acts.MeasureAgain: operator.measure_again,
            acts.End: operator.end,
            acts.Close: operator.close,
            acts.FalseStart: self._false_start,
            acts.Calibrate: engineer.calibrate,
            acts.CalibrateSensor: engineer.calibrate_sensor,
            acts.Draw: engineer.draw,
            acts.Recall: engineer.recall,
            acts.Revise: engineer.revise,
            acts.Study: self._study,
            acts.FreezeChart: engineer.freeze_chart,
            acts.Decide: engineer.decide,
            acts.Overrule: engineer.overrule,
            acts.Correct: engineer.correct,
            acts.Hold: engineer.hold,
            acts.Review: self._reviewer.review,
        }

    async def through(self):
        self._engineer.calibrate()
        self._engineer.calibrate_sensor()
        await self._site.restart()
        try:
            await self._work()
        except StuckError as error:
            self._tally.require(False, "lots with no end", f"bench {self._shift.seed}: {error}")
        except Exception:
            where = f"{self._site.diaries[-1]}\n{traceback.format_exc(-4)}"
            self._tally.require(False, "benches that broke down", where)
        else:
            for diary in self._site.diaries:
                self._judge(diary)
        finally:
            await self._site.switch_off()

    async def _work(self):
        shift = self._shift
        if shift.shops:
            await self._run_presses()
            return
        if shift.standard == "stated":
            self._engineer.state_a_standard()
        elif shift.standard == "made":
            await self._make_a_standard()
        for number in range(shift.lots):
            name = f"{shift.seed}-{number}"
            await self._play(write_script(Random(name), name, shift.only))
            if self._chance.random() < 0.6:  # Otherwise QA, or the link to the plant, lags.
                await self._reviewer.round()
        # Measuring one lot again may mark another.
        for _ in range(3):
            await self._reviewer.round()

    async def _run_presses(self):
        site, shift = self._site, self._shift
        site.owner.documents.add([runs.recipe(site.waived)], QA.name)
        if not site.waived:
            self._engineer.state_a_standard(runs.RECIPE)
        site.hand_down(at_once=True)
        with hastened_clock() as wait:
            shop = runs.PressShop(site, self._chance, self._tally, wait, shift.only)
            for number in range(shift.shops):
                await shop.play(f"{shift.seed}-run-{number}")

    async def _play(self, script):
        self._site.diaries.append(diary := Diary(script, script.choice.name, self._site.allowed_mm))
        diary.excused |= self._site.unheard
        diary.excused |= {"unverified"} if self._shift.standard == "none" else set()
        for act in script.acts:
            if not isinstance(act, acts.Measure):
                diary.log.append(type(act).__name__)
            if inspect.isawaitable(effect := self._effects[type(act)](diary, **vars(act))):
                await effect

    async def _night(self, diary, mm):
        await self._operator.before_the_night(diary)
        await self._site.night(mm)

    async def _study(self, diary):
        """A sound rig near the limit of u may need more than one try."""
        for _ in range(_MOST_STUDIES):
            study = self._engineer.plan_study(diary)
            await self._operator.study(diary, study)
            result = self._site.store.studies.get(study.id).result
            if self._site.condition.rig_mm or (result and result.passed):
                return

    async def _make_a_standard(self):
        script = write_script(Random(0), "trial", ())
        diary = Diary(script, "trial", self._site.allowed_mm)
        diary.own_recipe = documents.RECIPES[None]
        await self._operator.choose(diary, diary.name, None)
        await self._operator.make_a_standard(diary)
        await self._operator.end(diary)
        self._engineer.sign_the_standard()
        self._reviewer.cancel(diary.name)

    async def _false_start(self, diary):
        name = f"{diary.name} by mistake"
        await self._operator.choose(diary, name, len(diary.lot.bushes))
        await self._operator.zero(diary)
        await self._operator.end(diary)
        self._reviewer.cancel(name)

    def _judge(self, diary):
        tally, state = self._tally, self._site.office.lots.get(diary.name).state
        if self._shift.plants_set_up:
            self._site.forward()
            stores = (self._site.store, self._site.office)
            lots = (store.evaluations.fresh(store.lots.get(diary.name)) for store in stores)
            ours, theirs = ((lot.state, lot.summary.tally) for lot in lots)
            detail = f"{diary}: {ours}, but at the plant {theirs}"
            tally.require(ours == theirs, "lots on which bench and plant disagree", detail)
        tally.mistakes.update(diary.script.mistakes)
        tally.counts.update(["lots", f"lots {state}"])
        tally.counts["lots with no mistake"] += not diary.script.mistakes
        tally.counts["lots with no mistake, in doubt for a fault of the bench"] += bool(
            not diary.script.mistakes and diary.seen & diary.excused
        )
        twin = has_a_twin_of_the_mandrel(diary)
        tally.counts["lots with no mistake, whose first bush reads like the mandrel"] += twin
        tally.counts["strokes on parts"] += len(diary.strokes)
        tally.counts["certificates"] += len(diary.issued)
        tally.counts["certificates read as PDF"] += any(each.text for each in diary.issued[-1:])
        story = "".join(f"\n    {line}" for line in diary.log) if self._shift.verbose else ""
        for kind, detail in wrongs_of(diary, state):
            if kind == FALSE_ALARM:
                tally.false_alarms.append(f"{diary}: {detail}{story}")
            else:
                tally.require(False, kind, f"{diary}: {detail}{story}")
