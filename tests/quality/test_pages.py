"""QA's pages, with no browser."""

from station.methods import TOOLING_KINDS
from station.model import Role
from station.web._presentation._tooling_titles import TOOLING_TITLES
from tests.support import examples
from tests.support.service import furnish, running


def test_every_kind_of_tooling_has_a_title():
    assert set(TOOLING_TITLES) == set(TOOLING_KINDS)


def test_refused_downloads_are_pages_and_a_bad_gauge_shows_in_the_list(tmp_path, simulator):
    with running(furnish(tmp_path, simulator), simulator, Role.ADMIN) as api:
        assert 'href="/export?' in api.get(f"{api.url}/records").text
        for path in ("export?lot=none", "lot/certificate?name=none", "studies/none/report"):
            refused = api.get(f"{api.url}/{path}")
            assert (refused.status_code, "<h1>Not possible" in refused.text) == (404, True), path

        job = {"recipe": examples.RECIPE_ID, "tooling": examples.TOOLING_ID}
        study = api.ok("/studies", kind="type1", reference_mm="-0.060", repeats=10, **job)
        api.ok("/bench/study", study=study["id"])
        api.ok("/bench/temperatures", block_c=21, part_c=21)
        api.zero()
        for size in (34.064, 34.066) * 5:
            api.measure(size)
        api.zero()
        assert "Not acceptable" in api.get(f"{api.url}/studies").text
        assert "Δz, mm" in api.get(f"{api.url}/studies/{study['id']}").text
