"""One end is put back from a backup, and the other knows more than it does."""

import pytest

from station.model import LotChanged, Role, ToolRecalled, User
from station.plant import catch_up
from station.store import Store
from tests.support import examples
from tests.support.following import Hands, Line
from tests.support.office import BAD, PASSWORD


@pytest.fixture
def back_up(works, postgres):
    return lambda: works.back_up(postgres.new_database(migrated=True))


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
    desk.add(examples.tooling(certificate="C2")), line.meet()
    (hands := Hands(line.store)).finish()
    desk = put_back()
    line.meet()
    assert desk.recall() == 3
    assert desk.findings == [("tool_recalled", 3)]
    line.meet()
    assert line.store.recalls.stops(hands.job.tooling)
    desk.add(examples.tooling(certificate="C3")), line.meet()
    hands.begin("L2")
    assert not line.store.recalls.stops(hands.job.tooling)


def test_a_revocation_that_the_bench_has_heard_stands(works, line, back_up):
    works.plant.accounts.add(User(name="olga", role=Role.OPERATOR), PASSWORD, "x")
    line.meet()
    put_back = back_up()
    works.plant.accounts.set_active("olga", False, "x")
    line.meet(), put_back(), line.meet()
    assert line.store.accounts.verify("olga", PASSWORD) is None


def test_a_bench_that_is_put_back_takes_nothing_twice_and_no_revoked_account(
    works, desk, line, hands, tmp_path
):
    works.plant.accounts.add(User(name="olga", role=Role.OPERATOR), PASSWORD, "x")
    hands.finish(), line.meet()
    line.store = works.enter_context(Store("sqlite:///restored.db", "bench-1", tmp_path))
    line.store.backups.fill_from(hands.store.database, None)
    works.plant.accounts.set_active("olga", False, "x")
    desk.recall(), desk.move("held")
    Line(hands.store, line.plant).meet()

    catch_up(line.store, line.plant.database.url.render_as_string(hide_password=False))
    line.restart(), line.meet()
    assert line.store.accounts.verify("olga", PASSWORD) is None
    assert (
        len(line.store.journal.every(ToolRecalled)),
        len(line.store.journal.every(LotChanged)),
    ) == (1, 2)
