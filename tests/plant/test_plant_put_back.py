"""One end is put back from a backup, and the other knows more than it does."""

import time

import pytest

from station.model import ConflictError, DocumentKind, LotChanged, Role, ToolRecalled, User
from station.plant import catch_up
from tests.support import examples
from tests.support.examples import TOOLING_ID
from tests.support.following import Desk, Hands
from tests.support.office import BAD, PASSWORD

OLGA = User(name="olga", role=Role.OPERATOR)


@pytest.fixture
def back_up(works):
    return works.back_up


@pytest.mark.parametrize("anew", [False, True])
def test_a_lost_release_comes_back_unless_qa_has_decided_anew(desk, line, hands, back_up, anew):
    hands.finish(), line.meet()
    put_back = back_up()
    desk.move("released"), line.meet()
    desk = put_back()
    desk.move(*["rejected"] * anew)
    line.meet()
    assert desk.lot.state == hands.lot.state == ("rejected" if anew else "released")
    assert desk.paper().validity is None


def test_a_lost_concession_does_not_overrule_a_later_reject(desk, line, hands, back_up):
    fail = hands.part(BAD, serial="X")
    hands.finish(), line.meet()
    put_back = back_up()
    desk.decide("concession", fail), line.meet()
    (desk := put_back()).decide("reject", fail)
    line.meet()
    assert desk.tally.rejected == hands.tally.rejected == 1


def test_a_recall_reaches_a_calibration_that_the_plant_has_lost(desk, line, back_up):
    put_back = back_up()
    desk.add(examples.tooling(calibration_due="2099-08-31")), line.meet()
    (hands := Hands(line.store)).finish()
    desk = put_back()
    line.meet()
    assert desk.recall() == 3
    assert desk.findings == [("tool_recalled", 3)]
    line.meet()
    assert line.store.recalls.stops(hands.job.tooling)
    desk.add(examples.tooling(calibration_due="2099-09-30")), line.meet()
    hands.begin("L2")
    assert not line.store.recalls.stops(hands.job.tooling)


def test_a_rejected_lot_stays_rejected_at_a_new_plant(works, desk, line, hands):
    fail = hands.part(BAD, serial="X")
    hands.finish(), line.meet()
    desk.decide("reject", fail), desk.move("rejected"), line.meet()
    desk = works.move("other")
    line.meet()
    assert (desk.lot.state, desk.tally.rejected) == ("rejected", desk.tally.parts)
    with pytest.raises(ConflictError):
        desk.move("released")


@pytest.mark.parametrize("moves", [False, True], ids=["restored", "moved"])
def test_a_lost_recall_comes_back_and_reaches_a_bench_that_never_heard(works, desk, line, moves):
    (other := works.bench()).meet()
    put_back = works.back_up()
    Hands(line.store).finish(), Hands(other.store, "L2").finish()
    line.meet(), desk.recall(), desk.answer("tool_recalled", "accept"), line.meet()
    desk = works.move() if moves else put_back()
    other.meet(), line.meet()
    if moves:
        desk.add(examples.tooling())
    line.meet(), other.meet()
    for store in (works.plant, line.store, other.store):
        assert store.recalls.stops(store.documents.newest(DocumentKind.TOOLING, TOOLING_ID).ref)
    assert (desk.findings, Desk(works.plant, "L2").findings) == ([], [("tool_recalled", 3)])
    assert len(works.plant.journal.every(ToolRecalled)) == 1


@pytest.mark.parametrize("moves", [False, True], ids=["restored", "moved"])
def test_a_revocation_that_one_bench_has_heard_stands_everywhere(works, line, moves):
    works.plant.accounts.add(OLGA, PASSWORD, "x")
    (other := works.bench()).meet(), line.meet()
    put_back = works.back_up()
    works.plant.accounts.set_active("olga", False, "x")
    line.meet()
    if moves:
        works.move().store.accounts.add(OLGA, PASSWORD, "x")
    else:
        put_back()
    other.meet(), line.meet(), other.meet()
    stores = (works.plant, line.store, other.store)
    assert [store.accounts.verify("olga", PASSWORD) for store in stores] == [None] * 3
    works.plant.accounts.set_active("olga", True, "x")
    line.restart(), line.meet(), other.meet()
    assert [store.accounts.verify("olga", PASSWORD) for store in stores] == [OLGA] * 3


def test_a_lost_demotion_and_a_cancelled_badge_stand_but_no_promotion(works, line):
    accounts = works.plant.accounts
    for name, role in (("olga", "operator"), ("oleg", "operator"), ("quinn", "qa")):
        accounts.add(User(name=name, role=role), PASSWORD, "x")
    accounts.set_badge("olga", "B-0815", "x")
    put_back = works.back_up()
    time.sleep(0.002)
    accounts.set_badge("olga", None, "x")
    accounts.set_role("oleg", Role.ADMIN, "x"), accounts.set_role("quinn", Role.OPERATOR, "x")
    line.meet(), put_back(), line.meet(), line.restart(), line.meet()
    for each in (works.plant.accounts, line.store.accounts):
        assert each.by_badge("B-0815") is None
        assert {each.verify(name, PASSWORD).role for name in ("olga", "oleg", "quinn")} == {
            "operator"
        }


def test_a_bench_that_is_put_back_takes_nothing_twice_and_no_revoked_account(
    works, desk, line, hands
):
    works.plant.accounts.add(OLGA, PASSWORD, "x")
    hands.finish(), line.meet()
    restored = works.store("bench-1", "restored")
    restored.backups.fill_from(line.store.database, None)
    works.plant.accounts.set_active("olga", False, "x")
    desk.recall(), desk.move("held"), line.meet()

    line.store = restored
    catch_up(restored, line.client)
    line.restart(), line.meet()
    assert restored.accounts.verify("olga", PASSWORD) is None
    assert [len(restored.journal.every(kind)) for kind in (ToolRecalled, LotChanged)] == [1, 2]


def test_a_lost_recall_stops_a_lost_calibration_that_is_entered_again(works, desk, line):
    (other := works.bench()).meet()
    put_back = works.back_up()
    desk.add(examples.tooling(calibration_due="2099-08-31")), line.meet()
    desk.recall(stop=True), line.meet()
    desk = put_back()
    line.meet(), other.meet()
    desk.add(examples.tooling(calibration_due="2099-08-31"))
    other.meet()
    Hands(other.store, "L2").finish()
    line.meet(), other.meet()
    for store in (works.plant, line.store, other.store):
        assert store.recalls.stops(store.documents.newest(DocumentKind.TOOLING, TOOLING_ID).ref)
    assert Desk(works.plant, "L2").findings == [("tool_recalled", 3)]


def test_each_secret_that_was_replaced_in_one_outage_stays_void(works, line):
    accounts = works.plant.accounts
    accounts.add(OLGA, PASSWORD, "x"), accounts.set_badge("olga", "B-0815", "x"), line.meet()
    put_back = works.back_up()
    time.sleep(0.002)
    accounts.set_badge("olga", None, "x"), accounts.set_password("olga", "another one", "x")
    accounts.set_pin("olga", "1234", "x")
    line.meet(), put_back(), line.meet()
    for each in (works.plant.accounts, line.store.accounts):
        assert (each.by_badge("B-0815"), each.verify("olga", PASSWORD)) == (None, None)


def test_a_bench_that_moves_locks_nobody_out_of_a_running_plant(works, line):
    other, old = works.store("shop-2"), works.plant.accounts
    for accounts in (other.accounts, old):
        accounts.add(User(name="admin", role=Role.ADMIN), PASSWORD, "x")
        accounts.add(OLGA, PASSWORD, "x")
        time.sleep(0.002)
    old.add(User(name="anna", role=Role.ADMIN), PASSWORD, "x")
    old.set_active("admin", False, "x"), old.set_password("olga", "another one", "x")
    line.meet(), works.move_to(other), line.meet()
    assert all(other.accounts.verify(name, PASSWORD) for name in ("admin", "olga"))


def test_a_retest_that_arrives_after_the_release_puts_that_in_doubt(works, desk, line, hands):
    hands.finish(), line.meet()
    put_back = works.back_up()
    desk.move("open"), line.meet()
    hands.part(BAD, serial="S0"), hands.zero(), hands.move("closed"), line.meet()
    (desk := put_back()).move("released")
    line.meet()
    assert (desk.lot.in_doubt, desk.findings[0][0]) == (True, "corrected_after_release")
