from playwright.sync_api import expect

from station.model import Role
from tests.support.access import caller
from tests.support.in_process import in_process
from tests.support.loaded import PATIENT, under_load
from tests.support.pages import sign_in
from tests.support.processes import PATIENCE_S
from tests.support.service import NAMES, furnish


def test_a_token_is_shown_once_and_a_remote_page_only_watches(page, api):
    sign_in(page, f"{api.url}/setup/accounts", Role.ADMIN)
    page.get_by_label("System").fill("mes")
    page.get_by_role("button", name="Make a token").click()
    shown = page.get_by_label("Copy the token now")
    expect(shown).to_be_visible()
    with caller(api, shown.input_value()) as system:
        assert system.get("/api/v1/records").status_code == 200
        page.get_by_role("link", name="Continue").click()
        page.get_by_role("button", name="Revoke").click()
        expect(page.get_by_text("The change is saved.")).to_be_visible()
        assert system.get("/api/v1/records").status_code == 401
    page.get_by_role("link", name="API").click()
    page.get_by_text("/api/v1/bench/measure").click()
    expect(page.get_by_text("Idempotency-Key").last).to_be_visible()
    page.set_extra_http_headers({"X-Forwarded-For": "127.0.0.2"})
    page.goto(f"{api.url}/bench")
    expect(page.locator("#hint")).to_contain_text("only watch and stop")
    expect(page.locator("#start")).to_have_attribute("aria-disabled", "true")


def test_a_form_without_its_script_sends_no_password(page, api):
    page.route("**/page.js", lambda route: route.fulfill(content_type="text/javascript"))
    page.goto(f"{api.url}/sign-in")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.get_by_label("Name").fill("ada")
    page.get_by_label("Password").fill("a secret")
    page.get_by_role("button", name="Sign in").click()
    page.goto(f"{api.url}/api/v1/health")
    assert not any("secret" in address for address in asked)


def test_a_page_whose_session_ends_under_load_stops_the_frame_as_it_goes(page, tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator, rules=PATIENT), simulator) as api:
        api.make_ready()
        sign_in(page, f"{api.url}/bench", Role.OPERATOR)
        with under_load(api) as answer:
            api.ok("/accounts/end-sessions", name=NAMES[Role.OPERATOR])
            page.wait_for_url("**/sign-in*")
            assert answer.result(PATIENCE_S)["outcome"] == "aborted"
        assert not simulator.truth().loaded


def test_sign_out_leaves_a_page_whose_session_has_already_ended(page, api):
    sign_in(page, f"{api.url}/records", Role.QA)
    api.ok("/accounts/end-sessions", name=NAMES[Role.QA])
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/sign-in")
