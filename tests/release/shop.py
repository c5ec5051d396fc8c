"""A press's run from its order to a complaint, on a check standard that was made in it."""

from decimal import Decimal

from station.model import (
    Delivery,
    QualitySettings,
    SettingsChanged,
    Version,
    WorkOrder,
)
from station.quality import (
    attach_to,
    deliver,
    open_complaint,
    raise_alarms,
    sign_standard,
    take_back,
)
from station.reports import print_certificate
from tests.lots.runs import QUANTITY, Patrol, planned
from tests.support import examples
from tests.support.days import SIZES, days_on
from tests.support.office import QA
from tests.support.presses import hastened_clock
from tests.support.service import PASSWORD

# Δz of the bush that is kept, by ISO 3547-2: π/2 (34.055 − 34.085).
KEPT_MM = Decimal("-0.047")


def signed():
    pass


async def make_a_standard(patrol):
    days = patrol.days
    await days.begin(lot="L0")
    await patrol.obey([examples.STANDARD])
    await days.bench.keep_as_standard("olga")
    await patrol.obey([])
    await days.bench.end_job("olga")
    await patrol.obey([])
    sign_standard(patrol.store, "C1-bench-1", QA, signed, KEPT_MM)


async def run_of_a_press(store):
    with hastened_clock() as wait:
        async with days_on(store, [planned(), examples.tooling()], monitor=raise_alarms) as days:
            patrol = Patrol(days, wait)
            await make_a_standard(patrol)
            order = WorkOrder(lot="L1", recipe=examples.RECIPE_ID, quantity=QUANTITY)
            store.orders.post([order], "erp")
            await patrol.check("setup", [examples.LARGE])
            await days.bench.end_job("olga", unchecked=True)
            await patrol.start(count=0)
            await patrol.check("patrol", after=55, count=QUANTITY // 2)
            await patrol.check("last_off", SIZES[:1], after=55, count=QUANTITY)
            patrol.desk.move("closed", "released")
            delivery = Delivery(customer="Acme", quantity=500)
            issuing = (store, QualitySettings(), patrol.desk.lot, delivery, QA, print_certificate)
            number = deliver(*issuing, signature=signed)
            take_back(store, patrol.desk.lot, number, "Came back", QA, signed)
            report = open_complaint(store, [patrol.desk.lot], QA.name, description="Rust")
            attach_to(store, report.number, "photo.jpg", b"\xff\0", QA.name)
    store.tool_papers.add(Version(id=examples.TOOLING_ID, version=1), "block.pdf", b"%PDF", QA.name)
    store.journal.append(SettingsChanged(changes=(("quality.address", "", "Here"),)), "ada")
    store.accounts.set_password(QA.name, PASSWORD, "ada")
