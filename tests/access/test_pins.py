"""PINs and badges open only the operator's role, and only at the bench."""

from tests.access.test_sessions import sign_in, until_slowed
from tests.support.access import caller, refusal, stored_bytes
from tests.support.service import PASSWORD

PIN, BADGE = "73051946", "0004711815"


def by_pin(client, name, pin=PIN):
    return client.post("/api/v1/sessions/pin", json={"name": name, "pin": pin})


def by_badge(client, badge=BADGE):
    return client.post("/api/v1/sessions/badge", json={"badge": badge})


def test_only_at_the_bench_and_only_while_an_operator(api):
    api.ok("/accounts", name="pavel", role="operator", password=PASSWORD)
    api.ok("/accounts/pin", name="pavel", pin=PIN)
    api.ok("/accounts/badge", name="pavel", badge=BADGE)
    stored = stored_bytes(api)
    assert b"pavel" in stored
    assert PIN.encode() not in stored
    assert BADGE.encode() not in stored
    with caller(api, remote=True) as far, caller(api) as near:
        assert refusal(by_pin(far, "pavel")) == refusal(by_badge(far)) == (403, "not_at_bench")
        assert "pavel" not in far.get("/sign-in").text
        assert "pavel" in near.get("/sign-in").text
        assert by_pin(near, "pavel").json()["role"] == by_badge(near).json()["role"] == "operator"
        assert sign_in(near, "pavel", PIN).status_code == 401
        api.ok("/accounts/role", name="pavel", role="qa")
        assert by_pin(near, "pavel").status_code == by_badge(near).status_code == 401


def test_what_cannot_be_a_pin_or_a_badge(api):
    api.ok("/accounts", name="petra", role="operator", password=PASSWORD)
    api.ok("/accounts/badge", name="petra", badge="card-2")
    for route, body, code in (
        ("pin", {"name": "quentin", "pin": PIN}, "not_an_operator"),
        ("pin", {"name": "olga", "pin": "123"}, "pin_form"),
        ("pin", {"name": "olga", "pin": "١٢٣٤"}, "pin_form"),
        ("badge", {"name": "olga", "badge": "1"}, "badge_form"),
        ("badge", {"name": "olga", "badge": "CARD-2"}, "badge_taken"),
    ):
        assert api.post(f"/accounts/{route}", json=body).json()["code"] == code
    api.ok("/accounts/deactivate", name="petra")
    with caller(api) as near:
        assert by_badge(near, "card-2").status_code == 401
        assert by_pin(near, "olga", "").status_code == 401


def test_a_name_in_any_case_signs_in_and_sets_its_own_pin(api):
    with caller(api) as near:
        assert sign_in(near, " Olga").json()["name"] == "olga"
        own = {"password": "wrong", "pin": "2580"}
        assert refusal(near.post("/api/v1/account/pin", json=own)) == (403, "wrong_password")
        assert near.post("/api/v1/account/pin", json=own | {"password": PASSWORD}).is_success
        assert by_pin(near, "olga", "2580").is_success


def test_wrong_pins_are_slowed_whatever_the_names_case(api):
    api.ok("/accounts", name="polina", role="operator", password=PASSWORD)
    api.ok("/accounts/pin", name="polina", pin=PIN)
    names = ("polina", "POLINA", "Polina")
    with caller(api) as near:
        assert until_slowed(lambda n: by_pin(near, names[n % 3], f"{n:04}")) <= 10
