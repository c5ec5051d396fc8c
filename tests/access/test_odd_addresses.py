"""No odd value in the address of a page or a route gets a 5xx."""

import re

import pytest
from fastapi.dependencies.utils import get_flat_params

from tests.access.test_odd_input import SPARED
from tests.support import examples
from tests.support.access import all_routes
from tests.support.in_process import workers_as_threads

ODD = ["a%00%ED%A0%80", "9" * 30, "-1"]
# Neither database is given a date: Python turns it into text or a number first.
ODD_DATES = ["9999-12-31", "0001-01-01"]


@pytest.mark.long
def test_odd_addresses_of_pages_and_api(filled, database_url):
    known = {
        "name": "L1",
        "lot": "L1",
        "recipe": examples.RECIPE_ID,
        "id": examples.RECIPE_ID,
        "shelf": "recipes",
        "record_id": filled.record["id"],
        "tooling": examples.TOOLING_ID,
        "scheme": "iso13778-1",
    }
    on_sqlite = database_url.startswith("sqlite")
    values = [*ODD, *ODD_DATES] if on_sqlite else ODD
    addresses = set()
    # A download has two addresses, and a PDF is slow to make.
    for route in {route.endpoint: route for route in all_routes()}.values():
        if "GET" in (route.methods or ()) and not re.search(SPARED, route.path):
            names = [field.alias for field in get_flat_params(route.dependant)]
            usual = {name: known[name] for name in names if name in known}
            addresses |= {_address(route, usual | {name: odd}) for name in names for odd in values}
    if not on_sqlite:  # The page asks the database all that its PDF does.
        addresses = {each for each in addresses if "/process/report" not in each}
    with workers_as_threads():
        statuses = {each: filled.get(filled.url + each).status_code for each in addresses}
    assert [address for address, status in statuses.items() if status >= 500] == []
    assert set(statuses.values()) == {200, 303, 404, 422}
    assert filled.get("/bench").status_code == 200, "the run lost its session"


def _address(route, values):
    path = re.sub(r"\{(\w+).*?\}", lambda gap: values.get(gap[1], "x"), route.path)
    return path + "?" + "&".join(f"{name}={value}" for name, value in values.items())
