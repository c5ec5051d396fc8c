"""Recipes, tooling and accounts, from the plant to a bench."""

from datetime import date, timedelta
from unittest.mock import Mock

import pytest
from sqlalchemy import select

from station.model import (
    BaselineFrozen,
    ConflictError,
    DocumentKind,
    Imported,
    InputError,
    NotFoundError,
    Retired,
    Role,
    Subject,
    SubjectKind,
    UnavailableError,
    User,
    say,
)
from station.quality import Catalogue, Rollout, freeze_baseline, give_way, plan_recall, recall_tool
from station.store import Filter
from station.store._sql._tables import users
from tests.support import examples
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.following import Hands, on_both_databases
from tests.support.office import PASSWORD, QA

RECIPE, TOOLING = DocumentKind.RECIPE, DocumentKind.TOOLING
PNG = b"\x89PNG\r\n\x1a\n picture"
OLGA, ADA = User(name="olga", role=Role.OPERATOR), User(name="ada", role=Role.ADMIN)


def newest(store, kind=RECIPE, name=RECIPE_ID):
    return store.documents.newest(kind, name)


def spread(works, shelf=SubjectKind.RECIPE, name=RECIPE_ID):
    found = Rollout(works.plant, Catalogue(works.plant)).spreads()[Subject(shelf, name)]
    return dict(found.versions), list(found.clashing)


def clashes(store):
    return [(each.station, each.event.name) for each in store.following.clashes()]


@on_both_databases
def test_a_late_bench_takes_all_once_and_says_where_from(works, desk):
    desk.add(examples.recipe(name="Second"))
    for data in (PNG + b" old", PNG):
        works.plant.pictures.add(RECIPE_ID, "", data, "quentin")
    (line := works.bench()).meet()
    taken, head = newest(line.store), line.store.forwarding.head()
    assert (taken.version, taken.content) == (2, newest(works.plant).content)
    assert (taken.origin.station, taken.origin.version, taken.author) == ("plant", 2, "quentin")
    assert works.plant.journal.holds(f"plant:{taken.origin.seq}:{taken.origin.hash}")
    assert line.store.pictures.get(line.store.pictures.of(RECIPE_ID)[""])[0] == PNG
    line.restart(), line.meet()
    assert line.store.forwarding.head() == head


def test_the_plant_sees_which_version_each_bench_has(works, desk, line):
    (other := works.bench()).meet()
    desk.add(examples.recipe(name="Second"))
    other.meet()
    assert spread(works) == ({"bench-1": 1, "bench-2": 2}, [])


def test_what_the_plant_owns_is_read_only_while_the_bench_is_joined(line):
    store, retirement = line.store, Retired(document=RECIPE, id=RECIPE_ID, reason="old")
    for change in (
        lambda: store.documents.add([examples.recipe(name="Mine")], "x"),
        lambda: store.documents.revise(examples.tooling(certificate="C2"), 1, "x"),
        lambda: store.documents.retire(retirement, "x"),
        lambda: store.drafts.save([examples.recipe(name="Mine")], "x"),
        lambda: recall_tool(store, plan_recall(store, TOOLING_ID), "why", "x"),
        lambda: freeze_baseline(store, Filter(recipe=RECIPE_ID), 20, "x"),
        lambda: store.accounts.set_password(QA.name, "another one", "x"),
        lambda: store.accounts.set_role(QA.name, Role.ADMIN, "x"),
        lambda: store.accounts.set_signature(QA.name, "Q", None, "x"),
    ):
        with pytest.raises(ConflictError, match="is the plant's"):
            change()
    store.documents.add([examples.recipe(), examples.recipe(id="mine")], "x")
    store.journal.joined = False
    store.documents.add([examples.recipe(name="Mine")], "x")
    line.restart(), line.meet()
    assert (newest(store).content["name"], clashes(store)) == ("Mine", [("bench-1", RECIPE_ID)])


@on_both_databases
def test_a_clash_is_shown_at_both_ends_until_the_bench_yields(works, desk):
    line = works.bench()
    line.store.documents.add([examples.recipe({"width_mm": 25}), examples.tooling()], "x")
    line.meet()
    desk.add(examples.recipe(name="Second"))
    works.plant.pictures.add(RECIPE_ID, "", PNG, "quentin")
    line.meet()
    assert clashes(line.store) == clashes(works.plant) == [("bench-1", RECIPE_ID)]
    assert (newest(line.store).version, line.store.pictures.of(RECIPE_ID)) == (1, {})
    assert spread(works) == ({}, ["bench-1"])
    assert newest(line.store, TOOLING, TOOLING_ID).origin, "the same in every figure is no clash"

    give_way(line.store, Subject(SubjectKind.RECIPE, RECIPE_ID), QA)
    line.meet()
    assert [x.content.get("name") for x in line.store.documents.history(RECIPE, RECIPE_ID)] == [
        "Second",
        None,
    ]
    assert (clashes(works.plant), spread(works)) == ([], ({"bench-1": 2}, []))
    assert line.store.pictures.of(RECIPE_ID)


@pytest.mark.parametrize(("due", "stopped"), [("2099-06-30", True), ("2100-06-30", False)])
def test_a_recall_stops_an_own_tool_of_that_name_unless_its_calibration_is_later(
    works, desk, due, stopped
):
    line = works.bench()
    line.store.documents.add([examples.tooling(certificate="mine", calibration_due=due)], "x")
    desk.recall()
    line.meet()
    assert line.store.recalls.stops(newest(line.store, TOOLING, TOOLING_ID).ref) is stopped
    give_way(line.store, Subject(SubjectKind.TOOLING, TOOLING_ID), QA)
    line.meet()
    assert line.store.recalls.stops(newest(line.store, TOOLING, TOOLING_ID).ref)
    desk.add(examples.tooling(calibration_due="2099-09-30"))
    line.meet()
    assert not line.store.recalls.stops(newest(line.store, TOOLING, TOOLING_ID).ref)


@pytest.mark.parametrize("own", [{}, {"width_mm": 25}], ids=["the same", "yielded"])
def test_the_benchs_own_photograph_goes_with_its_own_recipe(works, own):
    (line := works.bench()).store.documents.add([examples.recipe(own)], "x")
    line.store.pictures.add(RECIPE_ID, "", PNG, "x")
    line.meet()
    if own:
        assert line.store.pictures.of(RECIPE_ID)
        give_way(line.store, Subject(SubjectKind.RECIPE, RECIPE_ID), QA)
        line.meet()
    assert line.store.pictures.of(RECIPE_ID) == {}


def test_a_large_set_up_comes_in_parts_with_the_recalls_first(works, desk, line):
    desk.add(*(examples.recipe(id=f"R{number}") for number in range(120)))
    desk.recall()
    first = line.send()
    assert (len(first.entries), first.entries[0].kind) == (50, "tool_recalled")
    line.meet()
    assert len(line.store.documents.current(RECIPE)) == 121


def test_the_plants_earlier_version_is_a_clash_too(works, desk):
    desk.add(examples.recipe({"lower_deviation_mm": "0.030"}))
    (line := works.bench()).store.documents.add([examples.recipe()], "x")
    line.meet()
    assert (newest(line.store).origin, clashes(line.store)) == (None, [("bench-1", RECIPE_ID)])


def test_taking_the_plants_papers_does_not_lift_the_benchs_own_recall(works):
    (line := works.bench()).store.documents.add([examples.tooling(certificate="mine")], "x")
    recall_tool(line.store, plan_recall(line.store, TOOLING_ID), "dropped", "x")
    line.meet()
    give_way(line.store, Subject(SubjectKind.TOOLING, TOOLING_ID), QA)
    line.meet()
    tool = newest(line.store, TOOLING, TOOLING_ID)
    assert (bool(tool.origin), line.store.recalls.stops(tool.ref)) == (True, True)


def test_bench_and_plant_agree_on_what_is_retired(works):
    retirement = Retired(document=TOOLING, id=TOOLING_ID, reason="worn")
    documents = (line := works.bench()).store.documents
    documents.add([examples.tooling()], "x"), documents.retire(retirement, "x")
    line.meet()
    assert clashes(line.store) == [("bench-1", TOOLING_ID)]
    give_way(line.store, Subject(SubjectKind.TOOLING, TOOLING_ID), QA)
    line.meet()
    assert documents.retired(TOOLING) == {}
    works.plant.documents.retire(retirement, "x")
    line.meet()
    line.store.journal.joined = False
    documents.retire(retirement.model_copy(update={"back": True}), "x")
    line.restart(), line.meet()
    assert list(documents.retired(TOOLING)) == [TOOLING_ID]


def test_a_device_serves_on_the_bench_that_it_names(works, desk, line):
    def sensors():
        for each in works.lines:
            each.meet()
        jobs = (x.store.documents.job(RECIPE_ID, None, lot="L") for x in works.lines)
        return [[device.id for device in job.devices] for job in jobs]

    works.bench()
    desk.add(examples.device("force-sensor", id="a", bench="bench-1"))
    assert sensors() == [["a"], []]
    desk.add(examples.device("force-sensor", id="shared"))
    assert sensors() == [["a"], ["shared"]]
    desk.add(examples.device("force-sensor", id="a", bench="bench-2"))
    assert sensors() == [["shared"], ["a"]]


def test_a_draft_reaches_no_bench_until_it_is_approved(works, desk, line):
    drafts = works.plant.drafts
    drafts.save([examples.recipe(name="First try"), examples.recipe(id="new")], "ann")
    first = drafts.get(RECIPE_ID).number
    drafts.save([examples.recipe(name="Second try")], "ann")
    line.meet()
    assert [(x.id, x.version) for x in line.store.documents.current(RECIPE)] == [(RECIPE_ID, 1)]
    with pytest.raises(ConflictError, match="ann has changed the draft"):
        drafts.approve(RECIPE_ID, first, "quentin")
    drafts.approve(RECIPE_ID, drafts.get(RECIPE_ID).number, "quentin")
    desk.add(examples.recipe(id="new", name="Saved meanwhile"))
    with pytest.raises(ConflictError, match="exists already"):
        drafts.approve("new", drafts.get("new").number, "quentin")
    drafts.discard("new", drafts.get("new").number, "quentin")
    with pytest.raises(InputError, match="Only a recipe"):
        drafts.save([examples.tooling()], "ann")
    line.meet()
    assert (newest(line.store).content["name"], drafts.all()) == ("Second try", {})


def test_limits_frozen_at_the_plant_on_one_benchs_parts_hold_on_all(works, line):
    Hands(line.store).parts(25)
    line.meet()
    works.plant.evaluations.catch_up()
    freeze_baseline(works.plant, Filter(recipe=RECIPE_ID), 25, "quentin")
    (other := works.bench()).meet()
    _, frozen = other.store.control.baselines(RECIPE_ID)["delta_z"]
    assert (frozen.parts, frozen.centre) == (25, works.plant.journal.latest(BaselineFrozen).centre)


@on_both_databases
def test_accounts_keys_and_revocations(works, line):
    theirs, ours = works.plant.accounts, line.store.accounts
    ours.add(ADA, "the bench's own", "x")
    theirs.add(OLGA, PASSWORD, "x")
    theirs.set_pin("olga", "4711", "x"), theirs.set_badge("olga", "B-0815", "x")
    line.meet()
    assert (
        ours.verify("olga", PASSWORD)
        == ours.verify_pin("olga", "4711")
        == ours.by_badge("B-0815")
        == OLGA
    )
    for change, ends in (
        (lambda: theirs.set_signature("olga", "Olga O.", None, "x"), False),
        (lambda: theirs.end_sessions("olga", "x"), True),
        (lambda: theirs.set_active("olga", False, "x"), True),
    ):
        token = ours.open_session(OLGA, timedelta(hours=1))
        line.signed_out.clear()
        change(), line.meet()
        assert (ours.holder_of(token) is None, line.signed_out) == (ends, ["olga"] * ends)
    assert (ours.verify("olga", PASSWORD), ours.by_badge("B-0815")) == (None, None)
    assert ours.verify("ada", "the bench's own") == ADA


def test_a_bench_has_the_hashes_of_active_operators_only(works, line):
    theirs = works.plant.accounts
    for user in (ADA, OLGA, User(name="oleg", role=Role.OPERATOR)):
        theirs.add(user, PASSWORD, "x")
    line.meet()
    theirs.set_active("oleg", False, "x")
    line.meet()
    rows = line.store.database.rows(select(users))
    assert {row.name: bool(row.password_hash) for row in rows} == {
        "ada": False,
        "oleg": False,
        "olga": True,
        QA.name: False,
    }
    assert line.store.accounts.verify("ada", PASSWORD) is None
    theirs.set_role("olga", Role.QA, "x")
    line.meet()
    assert not any(row.password_hash for row in line.store.database.rows(select(users)))


def test_an_own_account_of_the_same_name_works_until_it_yields_or_is_revoked(works, line):
    theirs, ours = works.plant.accounts, line.store.accounts
    for user in (ADA, OLGA, User(name="oleg", role=Role.OPERATOR)):
        ours.add(user, "the bench's own", "x"), theirs.add(user, PASSWORD, "x")
    line.meet(), line.restart(), line.meet()
    assert (ours.verify("olga", "the bench's own"), ours.verify("olga", PASSWORD)) == (OLGA, None)
    assert [name for _, name in sorted(clashes(works.plant))] == ["ada", "oleg", "olga"]
    with pytest.raises(ConflictError, match="last administrator"):
        give_way(line.store, Subject(SubjectKind.ACCOUNT, "ada"), ADA)
    give_way(line.store, Subject(SubjectKind.ACCOUNT, "olga"), ADA)
    theirs.add(User(name="chief", role=Role.ADMIN), PASSWORD, "x")
    theirs.set_active("oleg", False, "x"), theirs.set_active("ada", False, "x")
    line.meet()
    assert (ours.verify("olga", "the bench's own"), ours.verify("olga", PASSWORD)) == (None, OLGA)
    assert ours.verify("oleg", "the bench's own") is None
    assert ours.verify("ada", "the bench's own") == ADA, "the bench's last administrator"
    assert clashes(works.plant) == [("bench-1", "ada")]


def test_accounts_that_differ_in_letter_case_clash(works, line):
    theirs, ours = works.plant.accounts, line.store.accounts
    ours.add(ADA, "the bench's own", "x"), ours.add(OLGA, "the bench's own", "x")
    for name in ("ADA", "OLGA"):
        theirs.add(User(name=name, role=Role.OPERATOR), PASSWORD, "x")
    line.meet()
    assert (ours.verify("ADA", "the bench's own"), ours.verify("ADA", PASSWORD)) == (ADA, None)
    with pytest.raises(ConflictError, match="last administrator"):
        give_way(line.store, Subject(SubjectKind.ACCOUNT, "ADA"), ADA)
    with pytest.raises(InputError, match="olga has an account already"):
        ours.add(User(name="Olga", role=Role.OPERATOR), "a third one", "x")
    theirs.set_password("OLGA", "another one", "x")
    line.meet()
    assert ours.verify("OLGA", PASSWORD) is None
    assert sorted(clashes(works.plant)) == [("bench-1", "ADA"), ("bench-1", "OLGA")]
    token = ours.open_session(OLGA, timedelta(hours=1))
    give_way(line.store, Subject(SubjectKind.ACCOUNT, "OLGA"), ADA)
    line.meet()
    assert (ours.verify("olga", "the bench's own"), ours.holder_of(token)) == (None, None)
    assert ("olga" in line.signed_out, clashes(works.plant)) == (True, [("bench-1", "ADA")])


def test_a_plant_that_begins_anew_is_followed_anew(works, line):
    works.plant.accounts.add(OLGA, PASSWORD, "x")
    line.meet()
    plant = works.move().store
    plant.documents.add([examples.recipe(name="Entered again"), examples.tooling()], "x")
    recall_tool(plant, plan_recall(plant, TOOLING_ID, date(2020, 1, 1)), "why", "x")
    line.meet()
    taken = newest(line.store)
    assert (taken.version, taken.origin.version, taken.content["name"]) == (2, 1, "Entered again")
    assert line.store.recalls.stops(newest(line.store, TOOLING, TOOLING_ID).ref)
    assert line.store.accounts.verify("olga", PASSWORD) is None


def test_a_recipe_that_this_release_cannot_read_is_named_and_keeps_no_other_back(works, desk, line):
    later = {"id": "novel", "method": "of-a-later-release"}
    works.plant.journal.append(Imported(document=RECIPE, id="novel", version=1, content=later), "q")
    desk.add(examples.recipe(name="Second"))
    line.meet()
    [problem] = line.conversation.unreadable.values()
    assert (problem.code, "“novel”" in str(problem)) == ("unreadable_document", True)
    assert newest(line.store).content["name"] == "Second"
    with pytest.raises(NotFoundError):
        newest(line.store, name="novel")


def test_a_recall_whose_records_could_not_be_named_names_them_later(desk, line, hands, monkeypatch):
    part = hands.part()
    desk.recall()
    with monkeypatch.context() as patch:
        away = UnavailableError(say("store_unavailable", "Away."))
        patch.setattr(line.store.recalls, "flag", Mock(side_effect=away))
        with pytest.raises(UnavailableError):
            line.meet()
    line.meet()
    assert [entry.kind for entry in line.store.records.history(part.id)] == ["suspected"]
