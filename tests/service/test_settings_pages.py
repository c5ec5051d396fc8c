"""station.toml from the pages: what is kept, what is refused, and what a restart undoes."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from unittest.mock import patch

import httpx
import pytest

from simulators import Cable, Fault, Moment, Simulator
from station.model import Commissioned, ConflictError, Role, SettingsChanged
from station.settings import SECRET, SettingsFile, Station, every_key
from station.store import Head, KnownHead, Store
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.processes import command, free_port, serving, wait_for
from tests.support.rigs import VALVE
from tests.support.service import PASSWORD, Client, furnish, running

MORE = """# Ours.
[quality]
organisation = "${MAKER}"  # from the environment
target_cpk = 1,67
[mqtt]
host = "127.0.0.1"
port = 1
password = "hush-hush"
"""


@pytest.fixture
def api(tmp_path, simulator, monkeypatch):
    monkeypatch.setenv("MAKER", "Maker")
    with in_process(furnish(tmp_path, simulator, MORE), simulator) as client:
        yield client


def save(api, page, suffix="", **sections):
    view = api.get(f"/settings/{page}").json()
    content = view["content"]
    for name, keys in sections.items():
        content[name] = content.get(name, {}) | keys if isinstance(keys, dict) else keys
    body = {"content": content, "based_on": view["digest"]}
    return api.post(f"/settings/{page}{suffix}", json=body)


def changes_in(folder):
    with Store("sqlite:///station.db", "bench-1", folder) as store:
        return [(x.actor, y.changes, y.undone) for x, y in store.journal.every(SettingsChanged)]


def test_a_change_keeps_the_rest_of_the_file_and_the_job(api, tmp_path):
    api.make_ready()
    quality = {"reject_place": "the ${MAKER} box", "shifts": "day = 7:00; night = 19:00"}
    assert save(api, "company", quality=quality).json()["restarts"] is False
    text = api.config.read_text()
    assert all(kept in text for kept in ("# Ours.", '"${MAKER}"  # from the env', "hush-hush"))
    assert api.measure(examples.LARGE)["outcome"] == "fail"
    assert "the ${MAKER} box" in api.get("/bench").text
    assert 'value="19:00-07:00"' in api.get(f"{api.url}/records").text
    changed = {
        ("quality.reject_place", "", "the $${MAKER} box"),
        ("quality.shifts", "", quality["shifts"]),
    }
    assert [(who, set(what)) for who, what, _ in changes_in(tmp_path)] == [("ada", changed)]


def test_every_key_is_on_a_page_and_no_secret(api):
    def names(key):
        return [key.name, *(name for each in key.members for name in names(each))]

    pages = json.loads(api.get(f"{api.url}/openapi.json").text)["paths"]["/api/v1/settings/{page}"]
    every = "".join(
        api.get(f"{api.url}/settings/{page}").text + api.get(f"/settings/{page}").text
        for page in pages["get"]["parameters"][0]["schema"]["enum"]
    )
    assert [name for name in names(every_key())[1:] if f'="{name}"' not in every] == []
    assert ("hush" in every, "Maker" in every) == (False, False)


def test_a_secret_stays_with_its_server(api, tmp_path):
    assert api.get("/settings/mqtt").json()["content"]["mqtt"]["password"] == SECRET
    for suffix in ("", "/try"):
        assert save(api, "mqtt", suffix, mqtt={"port": "2"}).json()["code"] == "secret_again"
    assert save(api, "mqtt", mqtt={"username": "u"}).is_success
    assert "hush-hush" in api.config.read_text()
    assert save(api, "mqtt", mqtt={"password": "another"}).json()["changed"] == ["mqtt.password"]
    assert changes_in(tmp_path)[-1][1] == (("mqtt.password", SECRET, SECRET),)


@pytest.mark.parametrize(
    ("page", "sections", "words"),
    [
        ("company", {"quality": {"target_cpk": "0"}}, "quality.target_cpk: This must be at least"),
        ("company", {"quality": {"logo": "none.png"}}, "none.png"),
        ("company", {"quality": {"colour": "red"}}, "quality: colour: There is no such key"),
        ("company", {"rules": {"zero_strokes": "1"}}, "rules: There is no such key"),
        ("rules", {"rules": {"check_after_parts": "1,000"}}, "can be read in two ways"),
        ("pc", {"database": {"head_file": "station.db"}}, "in use for something else"),
        ("pc", {"web": {"session_hours": "0.001"}}, "so short a sign-in"),
        ("rules", {"rules": {"drift_limit_mm": "2"}}, "in millimetres"),
        ("printer", {"printer": {"host": "127.0.0.1:9100"}}, "its own field"),
        ("export", {"export": {"folder": r"\\server\quality"}}, "Mount the share"),
        ("backup", {"backup": {"folder": "station.toml"}}, "This is a file"),
        ("mqtt", {"mqtt": {"ca_file": "none.pem", "password": ""}}, "cannot be read"),
        ("devices", {"frame": {"kind": "valve", "port": "", "timeout_ms": ""}}, "load_cell"),
    ],
)
def test_what_run_would_refuse_is_not_saved(api, page, sections, words):
    before = api.config.read_text()
    assert words in save(api, page, **sections).json()["message"]
    assert api.config.read_text() == before


def test_choosing_a_rig_keeps_the_scale_of_its_load_cell(api):
    api.config.write_text(api.config.read_text() + "[load_cell]\nscale_n = 0.125\n")
    pages = (api.get(f"{api.url}/settings/devices?rig={rig}").text for rig in ("manual", "valve"))
    assert all('value="0.125"' in page for page in pages)


def test_a_test_of_other_devices_is_shown_as_outdated(api, tmp_path):
    def is_outdated(settings):
        test = Commissioned(
            frame="controller",
            indicator="main",
            load_n=9500,
            software="1",
            checks=(),
            settings=settings,
        )
        with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
            store.journal.append(test, "ada")
        page, pdf = api.get(f"{api.url}/commissioning"), api.get("/commissioning/report")
        [said] = {"no longer holds" in text for text in (page.text, text_of(pdf.content))}
        assert ('id="unproved"' in api.get(f"{api.url}/overview").text) == said
        return said

    digest = Station.read(api.config).wiring().digest("main")
    assert (is_outdated(digest), is_outdated("0" * 64)) == (False, True)


def test_who_may_change_what_and_when(api):
    stale = {"content": {}, "based_on": api.get("/settings/company").json()["digest"]}
    assert save(api, "company", quality={"address": "Here"}).is_success
    assert api.post("/settings/company", json=stale).json()["code"] == "stale_settings"
    api.begin()
    for suffix in ("", "/try"):
        assert save(api, "devices", suffix, frame={"poll_ms": "9"}).json()["code"] == "job_running"
    assert api.post("/bench/acceptance", json={"load_n": 9500}).json()["code"] == "job_running"
    api.headers["X-Forwarded-For"] = "192.0.2.1"
    assert save(api, "pc", web={"remote_control": "true"}).json()["code"] == "not_at_bench"
    api.sign_in(Role.QA)
    assert api.get("/settings/company").status_code == 403


def test_hidden_methods_are_not_offered(api):
    assert save(api, "company", quality={"hidden_methods": "marine; assembly; bushes"}).is_success
    page = api.get(f"{api.url}/setup/recipes").text
    offered = [word in page for word in ('"iso3548-wall"', '"rd31-crush"', 'href="/assembly"')]
    assert offered == [True, False, False]
    assert '"ring-gauges"' not in api.get(f"{api.url}/setup/tooling").text
    api.make_ready()
    assert api.measure()["outcome"] == "pass"


def test_the_test_buttons_use_what_is_typed(api, tmp_path):
    def found(page, **sections):
        return [
            (x["subject"], x["ok"]) for x in save(api, page, "/try", **sections).json()["findings"]
        ]

    with socket.create_server(("127.0.0.1", 0)) as printer:
        keys = {"host": "127.0.0.1", "port": str(printer.getsockname()[1]), "font": "E:A.TTF"}
        assert found("printer", printer=keys) == [("printer", True)]
        with printer.accept()[0] as connection:
            assert b",E:A.TTF" in connection.recv(4096)
    assert found("mqtt") == [("mqtt", False)]
    assert found("export", export={"folder": "lots"}) == [("export", True)]
    assert found("backup", backup={"folder": "no/such/disk"}) == [("backup", False)]
    assert found("pc") == [("database", True)]
    assert found("devices", load_cell={"port": ""}) == [
        ("load_cell", False),
        ("frame", True),
        ("indicators.main", True),
    ]
    assert changes_in(tmp_path) == []


def test_no_zero_is_compared_with_one_from_before_a_test_of_the_devices(api):
    def is_compared(lot):
        api.ok("/bench/job/end")
        if lot == "L3":
            assert save(api, "devices", "/try").is_success
        api.begin(lot)
        return "drift" in [each["name"] for each in api.zero()["characteristics"]]

    api.make_ready()
    assert (is_compared("L2"), is_compared("L3")) == (True, False)


def test_stop_ends_the_acceptance_test_under_load(api, simulator):
    def question():
        return api.get("/bench/acceptance").json()["question"]

    simulator.put(examples.bush(examples.GOOD))
    api.ok("/bench/acceptance", load_n=9500)
    asked = wait_for(question)["id"]
    assert api.post("/bench/reset").status_code == 409
    assert simulator.truth().strokes == 0
    api.ok("/bench/acceptance/answer", question=asked, agreed=True)
    again = api.post("/bench/acceptance/answer", json={"question": asked, "agreed": True})
    assert again.status_code == 409
    wait_for(lambda: not simulator.truth().open)
    assert api.get("/bench").json()["force_n"] is None
    api.ok("/bench/stop")
    wait_for(lambda: simulator.truth().open)
    view = api.get("/bench/acceptance").json()
    assert (view["running"], view["accepted"], simulator.truth().strokes) == (False, False, 1)
    api.make_ready()
    assert api.measure()["outcome"] == "pass"


def test_a_test_of_the_devices_clears_no_fault_and_hides_no_warning(tmp_path):
    def codes():
        return [each["code"] for each in api.get("/bench").json()["blockers"]]

    with (
        Simulator(wiring=VALVE) as simulator,
        in_process(furnish(tmp_path, simulator), simulator) as api,
    ):
        api.begin()
        api.reach("needs_zero")
        simulator.put(examples.MANDREL)
        simulator.inject(Fault.STUCK_VALVE, Moment.HOLDING)
        with ThreadPoolExecutor() as pool:
            pool.submit(api.post, "/bench/zero", json={})
            wait_for(lambda: "frame_loaded" in codes())
            api.ok("/bench/stop")
        api.ok("/bench/job/end")
        assert save(api, "devices", "/try").is_success
        assert "frame_opening" not in wait_for(lambda: "frame_offline" not in codes() and codes())
        simulator.heal()
        wait_for(lambda: "frame_drive" in codes())
        assert save(api, "devices", "/try").is_success
        wait_for(lambda: "frame_drive" in codes())
        # Nor while the frame cannot be seen.
        simulator.set_cable(Cable.FRAME, False)
        assert all(save(api, "devices", "/try").is_success for _ in range(2))
        simulator.heal()
        wait_for(lambda: "frame_drive" in codes())


def test_a_folder_with_the_backups_of_a_namesake_is_refused(api, tmp_path):
    (tmp_path / "share").mkdir()
    KnownHead(tmp_path / "share" / "bench-1.head").reset(Head("bench-1", 2, bytes(32)))
    assert save(api, "backup", backup={"folder": "share"}).json()["code"] == "others_backups"


@pytest.mark.parametrize(
    ("text", "is_saved"),
    [('notify = { link = "http://a" }', True), ('notify.link = "http://a"\nweb.port = 0', False)],
)
def test_a_file_of_another_shape_is_changed_as_meant_or_not_at_all(tmp_path, text, is_saved):
    file = SettingsFile(tmp_path / "station.toml", text)
    given = {"notify": {"link": "http://a", "webhook": {"url": "http://b"}}}
    if is_saved:
        assert file.edited(["notify"], given).content == given
    else:
        with pytest.raises(ConflictError, match="Change it in the file"):
            file.edited(["notify"], given)


def test_a_save_that_fails_leaves_no_draft_to_spoil_the_next(tmp_path):
    path = tmp_path / "station.toml"
    path.write_text('station = "bench-1"\n')
    path.chmod(0o444)
    edit = SettingsFile(path).edited(["quality"], {"quality": {"organisation": "Ours"}})
    # This is how Windows refuses to replace a read-only file.
    refused = patch("pathlib.Path.replace", side_effect=PermissionError(13, "Access is denied"))
    with refused, pytest.raises(ConflictError, match="cannot be written"):
        edit.write()
    assert list(tmp_path.iterdir()) == [path]
    path.chmod(0o644)
    edit.write()
    assert "Ours" in path.read_text()


def restarted(api, page, **sections):
    before = api.get("/settings/pc").json()["start"]
    assert save(api, page, **sections).json()["restarts"]

    def anew():
        with suppress(httpx.HTTPError):
            view = api.get("/settings/pc").json()
            return view.get("start", before) != before and view

    return wait_for(anew)


@pytest.mark.long
def test_settings_that_keep_it_from_starting_are_undone(tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    config.write_text(config.read_text().replace("port = 0", f"port = {free_port()}"))
    with running(config, simulator) as api, socket.create_server(("127.0.0.1", 0)) as taken:
        assert restarted(api, "rules", rules={"zero_strokes": "2"})["undone"] is None
        sound = config.read_text()
        view = restarted(api, "pc", web={"port": str(taken.getsockname()[1])})
        assert "Cannot listen" in view["undone"]
        assert restarted(api, "pc", database={"url": "sqlite:///other.db"})["undone"]
        assert restarted(api, "pc", web={"host": "стенд..1"})["undone"]
        elsewhere = {"url": "sqlite:///new.db", "head_file": "new.head"}
        assert (
            "no accounts" in restarted(api, "pc", station="bench-2", database=elsewhere)["undone"]
        )
        assert config.read_text() == sound
        api.make_ready()
        assert simulator.truth().strokes == 2
    assert api.process.wait() == 0
    assert [undone for *_, undone in changes_in(tmp_path)] == [False, *[False, True] * 4]


def test_the_first_start_makes_one_station_and_only_in_an_unused_folder(tmp_path):
    first = {"organisation": "Maker", "language": "ru", "station": "b", "name": "ada"}
    first |= {"password": PASSWORD, "password_again": PASSWORD}
    with serving("run", "--port", 0, cwd=tmp_path) as station, Client(station.url) as api:
        short = first | {"password": "x", "password_again": "x"}
        assert api.post("/first-start", json=short).json()["code"] == "password_length"
        for header in ({"X-Forwarded-For": "192.0.2.1"}, {"Origin": "http://example.com"}):
            assert api.post("/first-start", json=first, headers=header).status_code == 403
        assert list(tmp_path.iterdir()) == []
        api.ok("/first-start", **first)

        def home():
            with suppress(httpx.HTTPError):
                return api.get(api.url).headers.get("location") == "/start"

        wait_for(home)
        assert api.post("/first-start", json=first | {"name": "eve"}).status_code == 404
    (tmp_path / "station.toml").unlink()
    assert "No such file" in command("run", cwd=tmp_path).stderr
