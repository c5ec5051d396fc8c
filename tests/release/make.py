"""Makes this release's fixtures, in a folder named after it: python -m tests.release.make"""

import asyncio
import sqlite3
import tempfile
from contextlib import closing
from datetime import date
from decimal import Decimal
from pathlib import Path

from simulators import Simulator
from station import __version__
from station.cli._demo._hands import WIRING, Feed
from station.methods import METHODS
from station.model import (
    Acknowledged,
    AlarmAnswered,
    Answer,
    Binned,
    ClockConfirmed,
    Commissioned,
    Decision,
    DocumentKind,
    LotDetails,
    LotState,
    Noticed,
    Outcome,
    QualitySettings,
    Result,
    Retired,
    RigCheck,
    Role,
    SamplingResumed,
    SeveritySet,
    StudyKind,
    Subject,
    SubjectKind,
    User,
    now,
    say,
)
from station.model._events import EVENTS
from station.quality import (
    answer_finding,
    change_lot,
    correct_lot,
    decide,
    freeze_baseline,
    give_way,
    password_of,
    plan_recall,
    recall_tool,
    release_lot,
)
from station.reports import print_certificate
from station.store import Filter, Store
from tests.release.keeping import keep
from tests.release.plant import make_plant
from tests.release.shop import run_of_a_press
from tests.release.surface import names
from tests.support import evidence, examples
from tests.support.following import Works
from tests.support.handy import handy_on
from tests.support.service import NAMES, PASSWORD
from tests.support.shipped import DOCUMENTS, RECIPES
from tests.support.workshop import until

QA = User(name=NAMES[Role.QA], role=Role.QA)
# Only release 0.2.0 wrote the first, and the second needs a journal that has lost entries.
NOT_MADE = {"followed", "salvaged"}
SPREAD = "shell-64-spread"


async def every_method(shop):
    for number, recipe in enumerate(RECIPES):
        await shop.start(recipe, f"M{number}")
        assert (await shop.part(0.4)).verdict.outcome == "pass"
    assert {DOCUMENTS[recipe].method for recipe in RECIPES} == {
        name for name, method in METHODS.items() if not method.replaced_by
    }


async def released_lot(shop):
    await shop.start(examples.RECIPE_ID, "Партия 1")
    await shop.part(0.5, "S1")
    large = await shop.part(1.4, "S2")
    shop.hands.choice = Feed.NOTHING
    await shop.part(serial="S3")
    shop.hands.choice = Feed.AUTOMATIC
    await shop.prepare()
    await shop.bench.end_job("olga")
    decide(shop.store, [large.id], Decision.CONCESSION, "Agreed with the customer", QA.name)
    store, signed = shop.store, {"signature": password_of(shop.store, QA, PASSWORD)}
    answer_finding(store, store.lots.get("Партия 1"), "no_verdict", Answer.VOID, "No part", QA)
    unverified = ("unverified", Answer.ACCEPT, "None yet", QA)
    answer_finding(store, store.lots.get("Партия 1"), *unverified, **signed)
    correct_lot(store, store.lots.get("Партия 1"), None, LotDetails(order="7"), "Late", QA.name)
    change_lot(store, store.lots.get("Партия 1"), LotState.CLOSED, QA)
    release_lot(
        store, QualitySettings(), store.lots.get("Партия 1"), QA, print_certificate, **signed
    )


async def alarm_and_stop(shop):
    await shop.start(SPREAD, "L2")
    for number in range(20):
        await shop.part(0.4 + 0.01 * (number % 5), serial=None)
    freeze_baseline(shop.store, Filter(lot="L2", recipe=SPREAD), 20, QA.name)
    await shop.bench.refresh()
    stopped = asyncio.create_task(shop.bench.measure("olga"))
    await until(lambda: (doing := shop.bench.view().activity) and doing.question)
    await shop.bench.stop("olga")
    await stopped
    await shop.part(0.9, serial=None)
    [alarm] = shop.store.control.open_alarms()
    answer = AlarmAnswered(alarm=alarm.raised.id, cause="Worn die", action="Changed it")
    shop.store.control.answer(answer, "olga")


def set_up_and_signals(store):
    store.drafts.save([examples.recipe(id="drafted")], QA.name)
    store.pictures.add(examples.RECIPE_ID, "", b"\x89PNG\r\n\x1a\n picture", QA.name)
    retired = Retired(document=DocumentKind.TOOLING, id="tape-205", reason="Kinked")
    store.documents.retire(retired, QA.name)
    [failed] = store.records.page(Filter(outcome=Outcome.FAIL), 1).items
    check = RigCheck(title="Load", result=Result.NOT_DONE)
    rig = {"frame": "manual", "indicator": "main", "load_n": 9500, "software": __version__}
    told = {"topic": "test", "key": "test", "headline": say("a", "A"), "detail": say("b", "B")}
    for event in (
        Binned(record=failed.id),
        Acknowledged(check=failed.cycle.zero.record, parts=1),
        Commissioned(checks=(check,), **rig),
        Noticed(page="/", **told),
    ):
        store.journal.append(event, "olga")


def following(store):
    with (
        tempfile.TemporaryDirectory() as folder,
        Works("sqlite:///plant.db", Path(folder)) as works,
    ):
        works.plant.documents.add([examples.recipe(name="The plant's")], QA.name)
        (line := works.join(store)).meet()
        give_way(store, Subject(SubjectKind.RECIPE, examples.RECIPE_ID), QA)
        severity = SeveritySet(recipe=examples.RECIPE_ID, severity="tightened")
        works.plant.journal.append(severity, "qa")
        line.meet()


async def live_through(store):
    for role, name in NAMES.items():
        store.accounts.add(User(name=name, role=role), PASSWORD, "release")
    store.accounts.tokens.add("mes", "ada")
    with Simulator(seed=1, speedup=examples.SPEEDUP, wiring=WIRING) as simulator:
        async with handy_on(simulator, store) as shop:
            await every_method(shop)
            await released_lot(shop)
            await shop.finish(
                await shop.study(StudyKind.TYPE1, reference_mm=Decimal("-0.03"), repeats=10)
            )
            await alarm_and_stop(shop)
        recall_tool(store, plan_recall(store, "block-64", date(2020, 1, 1)), "Worn", QA.name)
        store.journal.append(ClockConfirmed(reached=now()), QA.name)
        store.journal.append(SamplingResumed(recipe=SPREAD, reason="New die"), QA.name)
        store.cycles.start(evidence.cycle(job=evidence.job("L3"), zero=None, software=__version__))
        async with handy_on(simulator, store):
            pass  # Starting up closes that cycle as interrupted.
    set_up_and_signals(store)
    following(store)


def make_bench(scratch, folder, life):
    with Store("sqlite:///station.db", "bench-1", scratch) as store:
        asyncio.run(life(store))
        keep(store, folder)


def kinds_in(release):
    kinds = set()
    for database in release.rglob("station.sqlite"):
        with closing(sqlite3.connect(f"file:{database}?immutable=1", uri=True)) as file:
            kinds.update(kind for (kind,) in file.execute("SELECT kind FROM journal"))
    return kinds


def make(release):
    for folder, life in ((release, live_through), (release / "shop" / "bench-1", run_of_a_press)):
        with tempfile.TemporaryDirectory() as scratch:
            make_bench(Path(scratch), folder, life)
    with tempfile.TemporaryDirectory() as scratch:
        make_plant(Path(scratch), release / "plant")
    lacking = set(EVENTS) - kinds_in(release) - NOT_MADE
    assert not lacking, lacking
    (release / "names.txt").write_text("\n".join([*sorted(names()), ""]), encoding="utf-8")


if __name__ == "__main__":
    make(Path(__file__).with_name(__version__))
