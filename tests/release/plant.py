"""A short life of a plant, with a bench that takes its set-up and one that has its own too."""

from station.model import Role, User, now
from tests.release.keeping import keep
from tests.support import examples
from tests.support.following import Desk, Hands, Works
from tests.support.office import BAD, Office
from tests.support.service import PASSWORD

PNG = b"\x89PNG\r\n\x1a\n picture"


def set_up(plant):
    plant.documents.add([examples.recipe(), examples.tooling()], "quentin")
    plant.pictures.add(examples.RECIPE_ID, "", PNG, "quentin")
    plant.accounts.add(User(name="ada", role=Role.ADMIN), PASSWORD, "release")
    plant.accounts.set_password("quentin", PASSWORD, "ada")
    for name in ("olga", "oleg"):
        plant.accounts.add(User(name=name, role=Role.OPERATOR), PASSWORD, "ada")
    plant.accounts.set_pin("olga", "4827", "ada")
    plant.accounts.set_badge("olga", "00412977", "ada")


def released_after_a_retest(plant, line):
    hands, desk = Hands(line.store, "Партия 1"), Desk(plant, "Партия 1")
    first, *_ = hands.finish()
    line.push()
    desk.decide("remeasure", first)
    desk.move("open")
    line.meet()
    hands.part(serial="S0"), hands.zero(), hands.move("closed")
    line.meet()
    desk.move("released", printed=True)
    line.meet()


def rejected(plant, line):
    hands = Hands(line.store, "L2")
    hands.part(BAD, serial="B1")
    hands.finish()
    line.push()
    Desk(plant, "L2").move("rejected")
    line.meet()


def on_its_own_set_up(line):
    line.store.documents.add([examples.recipe(), examples.tooling()], "quentin")
    hands = Office(line.store, name="L9")
    line.store.accounts.set_password("quentin", PASSWORD, "release")
    hands.parts(3), hands.zero(), hands.move("closed")
    line.push()
    hands.begin("L10")
    hands.part()


def recall_and_backlog(plant, line):
    """The plant and the bench end as in an outage: each has news for the other."""
    Hands(line.store, "L3").finish()
    line.push()
    Desk(plant, "L3").recall()
    plant.accounts.set_active("oleg", False, "ada")
    line.meet()
    Desk(plant).add(examples.tooling(certificate="After the recall", calibrated_on=now().date()))
    line.meet()
    Hands(line.store, "L4").finish()
    Desk(plant, "L3").answer("tool_recalled", "reject")


def make_plant(scratch, folder):
    with Works(f"sqlite:///{scratch}/plant.db", scratch) as works:
        set_up(works.plant)
        following, other = works.bench(), works.bench()
        following.meet()
        released_after_a_retest(works.plant, following)
        rejected(works.plant, following)
        on_its_own_set_up(other)
        recall_and_backlog(works.plant, following)
        assert works.audits() == []
        for store in (works.plant, following.store, other.store):
            keep(store, folder / store.station)
