"""Recipes, tooling, accounts and the audit trail, through a station's routes."""

import tomllib
from datetime import timedelta
from pathlib import Path

import pytest
from sqlalchemy import event

from simulators import Simulator
from station.language import ENGLISH, LANGUAGES
from station.methods import METHODS, TOOLING_KINDS
from station.model import (
    EVENTS,
    AlarmAnswered,
    AlarmRaised,
    Answer,
    BaselineFrozen,
    ConflictError,
    Decided,
    Decision,
    Document,
    FindingAnswered,
    JobChosen,
    LotChanged,
    LotState,
    Positive,
    Recipe,
    Role,
    StudyClosed,
    Suspected,
    User,
    now,
    say,
)
from station.web._presentation._audit_events import KINDS, Context, tell
from station.web._presentation._changes import changed_keys
from station.web._presentation._form import fields_of
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.processes import command, wait_for
from tests.support.service import NAMES, PASSWORD, Client, furnish

CONFIG = Path(__file__).parents[2] / "config"
RECIPE = {"method": "iso3547-a", "part": examples.PART}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with (
        Simulator(seed=1, speedup=examples.SPEEDUP) as simulator,
        in_process(furnish(tmp_path_factory.mktemp("setup"), simulator), simulator) as client,
    ):
        yield client


def refusal(response):
    return response.status_code, response.json()["code"]


def save(api, content, based_on=0, shelf="recipes"):
    return api.post(f"/setup/{shelf}", json={"content": content, "based_on": based_on})


def upload(api, name, data):
    return api.post(
        "/setup/upload",
        params={"name": name},
        content=data,
        headers={"Content-Type": "application/octet-stream"},
    )


def names(api):
    return {document["id"] for document in api.get("/setup/recipes").json()}


def told(api, **query):
    return [entry["text"] for entry in api.get("/trail", params=query).json()["items"]]


def session(api, name, password=PASSWORD):
    token = api.ok("/sessions", name=name, password=password)["token"]
    api.cookies.clear()
    return {"Authorization": f"Bearer {token}"}


def ends(api, headers):
    wait_for(lambda: api.get("/bench", headers=headers).status_code == 401, "the session's end")


def test_a_save_makes_a_version_unless_it_is_stale_or_the_same(api):
    first = RECIPE | {"id": "a/b <i>&?"}
    second = first | {"part": examples.PART | {"width_mm": "20,5"}}
    assert save(api, first).json()["version"] == 1
    assert refusal(save(api, second)) == (409, "id_taken")
    assert save(api, second, 1).json()["version"] == 2
    assert refusal(save(api, first, 1)) == (409, "stale_version")
    assert save(api, second, 2).json()["changed"] is False
    versions = api.get("/setup/recipes/versions", params={"id": first["id"]}).json()
    assert [(v["author"], v["content"]["part"]["width_mm"]) for v in versions] == [
        ("ada", "20.5"),
        ("ada", "30"),
    ]


def test_a_load_that_reads_two_ways_is_refused(api):
    answer = save(api, RECIPE | {"id": "x", "drawing": {"checking_load_n": "9,500"}})
    assert refusal(answer) == (422, "ambiguous_number")


def test_an_upload_takes_shipped_schemes_and_no_path(api):
    grading = (CONFIG / "recipes" / "shell-50-grading.toml").read_text("utf-8")
    real = (CONFIG / "schemes" / "iso13778-5.toml").as_posix()
    assert refusal(upload(api, "a.toml", grading.replace("iso13778-5", real))) == (
        422,
        "not_shipped",
    )
    assert upload(api, "a.TOML", grading.encode("utf-16")).json()[0]["id"] == "shell-50-grading"
    assert refusal(upload(api, "a.toml", b"#" * 300_000)) == (422, "too_large")


def test_a_part_list_is_stored_whole_or_not_at_all(api):
    good = "id;method;part.outside_diameter_mm\nS1;iso3548-spread;64,5\nS2;iso3548-spread;70\n"
    assert upload(api, "parts.csv", good + "S3;iso3548-spread;wide\n").status_code == 422
    assert not names(api) & {"S1", "S2"}
    assert [saved["id"] for saved in upload(api, "parts.csv", good).json()] == ["S1", "S2"]


def test_every_method_and_kind_has_an_editor_with_every_key_labelled(api):
    def unlabelled(fields):
        return [key for f in fields for key in [f.key] * (f.label == f.key) + unlabelled(f.fields)]

    models = {("recipes", name): method.recipe for name, method in METHODS.items()}
    for (shelf, name), model in (
        models | {("tooling", k): m for k, m in TOOLING_KINDS.items()}
    ).items():
        assert api.get(f"{api.url}/setup/{shelf}/new", params={"of": name}).status_code == 200
        assert unlabelled(fields_of(model, {}, ENGLISH)) == []


def test_a_new_key_goes_by_its_own_name():
    class Novel(Recipe):
        chamfer_mm: Positive

    fields = {field.label: field for field in fields_of(Novel, {"chamfer_mm": "0.50"}, ENGLISH)}
    assert (fields["chamfer_mm"].value, fields["chamfer_mm"].required) == ("0.50", True)


def test_a_recall_flags_what_the_tool_touched(api):
    api.make_ready("touched")
    record, today = api.measure(), now().date()
    recall = {"tooling": examples.TOOLING_ID, "since": str(today - timedelta(1)), "reason": "Dent"}
    early = api.post("/setup/tooling/recall", json=recall | {"since": str(today + timedelta(2))})
    assert refusal(early) == (422, "future_date")
    page = api.get(f"{api.url}/setup/tooling/recall", params={"id": examples.TOOLING_ID})
    assert ">touched</a>" in page.text
    assert api.ok("/setup/tooling/recall", **recall) == {"records": 1}
    assert "suspect" in api.get(f"/records/{record['id']}").json()["flags"]
    assert told(api, kind="tool_recalled")[0].endswith("Reason: Dent")


@pytest.mark.parametrize(
    ("role", "path"),
    [
        *(
            (Role.OPERATOR, f"/setup/{to}")
            for to in ("recipes", "tooling", "upload", "tooling/recall")
        ),
        *(
            (Role.QA, f"/accounts{to}")
            for to in ("", "/role", "/password", "/deactivate", "/reactivate", "/end-sessions")
        ),
    ],
)
def test_changes_need_their_role(api, role, path):
    assert api.post(path, json={}, headers=session(api, NAMES[role])).status_code == 403


def test_an_account_s_life_is_journalled_and_each_change_ends_its_sessions(api):
    name, new = "lab/2", "another secret"
    api.ok("/accounts", name=name, role="operator", password=PASSWORD)
    held = session(api, name)
    api.ok("/accounts/role", name=name, role="qa")
    api.ok("/accounts/password", name=name, password=new)
    api.ok("/accounts/deactivate", name=name)
    assert api.post("/sessions", json={"name": name, "password": new}).status_code == 401
    api.ok("/accounts/reactivate", name=name)
    later = session(api, name, new)
    api.ok("/accounts/end-sessions", name=name)
    ends(api, held)
    ends(api, later)
    assert told(api, kind="account_changed", actor="ada", limit=6) == [
        "Ended the sessions of lab/2.",
        "Reactivated the account lab/2.",
        "Deactivated the account lab/2.",
        "Set the password of lab/2.",
        "Gave lab/2 the role QA.",
        "Set up the account lab/2 as Operator.",
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda accounts: accounts.set_role("b", Role.QA, "a"),
        lambda accounts: accounts.set_active("b", False, "a"),
    ],
)
def test_an_admin_can_be_removed_unless_it_is_the_last(any_store, change):
    accounts = any_store.accounts
    accounts.add(user := User(name="b", role=Role.ADMIN), PASSWORD, "test")
    token = accounts.open_session(user, timedelta(hours=1))
    with pytest.raises(ConflictError, match="last administrator"):
        change(accounts)
    assert accounts.holder_of(token).user == user
    accounts.add(User(name="a", role=Role.ADMIN), PASSWORD, "test")
    change(accounts)
    accounts.set_active("b", True, "a")
    assert accounts.holder_of(token) is None


def test_one_s_own_password_needs_the_old_one(api):
    api.ok("/accounts", name="own", role="operator", password=PASSWORD)
    held, new = session(api, "own"), {"new": "another secret"}
    with Client(api.url) as own:
        own.headers.update(held)
        assert refusal(own.post("/account/password", json=new | {"old": "guess"})) == (
            403,
            "wrong_password",
        )
        token = own.ok("/account/password", old=PASSWORD, **new)["token"]
    ends(api, held)
    assert api.get("/bench", headers={"Authorization": f"Bearer {token}"}).status_code == 200


def test_the_commands(api):
    api.ok("/accounts", name="forgetful", role="qa", password=PASSWORD)
    passwd = ("user", "passwd", "--password-stdin", "--config", api.config)
    assert command(*passwd, "forgetful", stdin="another secret\n").returncode == 0
    assert (
        api.post("/sessions", json={"name": "forgetful", "password": PASSWORD}).status_code == 401
    )
    assert api.get("/bench", headers=session(api, "forgetful", "another secret")).is_success
    assert "forgetful" in command("user", "list", "--config", api.config).stdout


def test_the_trail_is_paged_and_filtered(api):
    whole = api.get("/trail", params={"actor": "test"}).json()
    first = api.get("/trail", params={"actor": "test", "limit": 3}).json()
    rest = api.get("/trail", params={"actor": "test", "cursor": first["next"]}).json()
    assert (len(whole["items"]), rest["next"]) == (5, None)
    assert first["items"] + rest["items"] == whole["items"]
    assert told(api, station="elsewhere") == told(api, kind="started") == []


def test_every_event_but_a_cycle_s_has_a_sentence():
    wanted = set(EVENTS) - {"started", "finished"}
    assert (
        {kind for kind, model in EVENTS.items() if model in tell.registry} == wanted == set(KINDS)
    )


@pytest.mark.parametrize(
    ("happened", "text", "link"),
    [
        (JobChosen(), "Ended the job.", "/records?station=bench-1"),
        (
            Suspected(check="z", records=("a", "b")),
            "2 records as suspect because the zero drifted",
            "/records/z",
        ),
        (StudyClosed(study="s"), "Abandoned", "/studies/s"),
        (
            Decided(records=("a",), decision=Decision.VOID, reason="{x}"),
            "Voided: 1 record. Reason: {x}",
            "/records/a",
        ),
        (
            LotChanged(station="b", lot="7/1", state=LotState.HELD, head=""),
            "Lot 7/1: Held.",
            "/lot?name=7%2F1&station=b",
        ),
        (
            BaselineFrozen(recipe="r", characteristic="c", centre=0, sigma=1, parts=25),
            "25",
            "/process?recipe=r",
        ),
        (
            AlarmRaised(id="i", recipe="r", lot="L", record="a", rule=3),
            "six in a row",
            "/records/a",
        ),
        (AlarmAnswered(alarm="i", cause="Wear", action="Reset"), "Cause: Wear", "/review"),
    ],
)
def test_sentences(happened, text, link):
    message, address = tell(happened, Context("bench-1", "bench-1"))
    assert text in str(message)
    assert address == link


def test_an_answer_is_told_though_its_rule_has_been_retired():
    finding = {"finding": "retired_rule", "message": say("retired_rule", "Something was odd.")}
    answer = FindingAnswered(station="b", lot="L", answer=Answer.VOID, reason="Dirt", **finding)
    message, _ = tell(answer, Context("b", "b"))
    assert str(message) == "Lot L, finding “retired_rule”: Voided. Reason: Dirt"


def test_a_change_shows_what_a_user_typed_as_it_is(api):
    stored = Document.model_validate(api.get("/setup/tooling").json()[0])
    typed = {"place": "Shelf 2.4", "from_lot": "2030-06-30", "recipe": "30x33.5x20"}
    figures = {"value_mm": "0.012", "calibrated_on": "2030-06-30"}
    changed = stored.model_copy(update={"content": stored.content | typed | figures})
    shown = {change.new for change in changed_keys(stored, changed, LANGUAGES["ru"])}
    assert shown == {*typed.values(), "0,012", "30.06.2030"}


def test_the_trail_reads_only_the_index_on_kind(store):
    statements = []
    with store.database.reading() as connection:
        event.listen(
            connection.engine, "before_cursor_execute", lambda *call: statements.append(call[2:4])
        )
    store.trail.newest(50, 10**6, actor="ada", station="bench-1")
    with store.database.reading() as connection:
        selects = [each for each in statements if each[0].startswith("SELECT")]
        plans = [
            connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {sql}", values).all()
            for sql, values in selects
        ]
    assert {plan[0][-1] for plan in plans} == {
        "SEARCH journal USING INDEX journal_kind (kind=? AND number<?)"
    }
    assert {len(plan) for plan in plans} == {1}


def test_drafts_by_upload_and_by_command(api):
    recipes = CONFIG / "recipes"
    one, other = sorted(recipes.glob("shell-64-*.toml"))[:2]
    api.post(
        f"/setup/upload?name={one.name}&draft=true", content=one.read_bytes()
    ).raise_for_status()
    assert command("import", "--draft", other, "--config", api.config).returncode == 0
    wanted = {tomllib.loads(each.read_text("utf-8"))["id"] for each in (one, other)}
    assert {each["document"]["id"] for each in api.get("/drafts").json()} == wanted
    assert not wanted & {each["id"] for each in api.get("/setup/recipes").json()}
