"""QA's pages, with no browser."""

import re

from simulators import Cable
from station.methods import TOOLING_KINDS
from station.model import Role
from station.store import Store
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.service import furnish


def test_every_kind_of_tooling_has_a_title_of_its_own():
    assert len({model.called for model in TOOLING_KINDS.values()}) == len(TOOLING_KINDS)


def test_refused_downloads_are_pages_and_a_bad_gauge_shows_in_the_list(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator, Role.ADMIN) as api:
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


def test_a_device_and_the_budget_from_the_tooling_page_to_a_record(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator, Role.ADMIN) as api:
        assert api.get(f"{api.url}/setup/tooling").text.count("Not registered") == 3
        content = examples.device("indicator", serial_number="<i>7</i>").model_dump(mode="json")
        api.ok("/setup/tooling", content=content)
        assert api.get(f"{api.url}/setup/tooling").text.count("Not registered") == 2
        api.make_ready()
        record = api.measure()
        assert record["devices"] == [{"id": "indicator-1", "version": 1}]
        assert record["certainty"]["complete"] is False
        budget = api.get(f"/records/{record['id']}").json()["budget"]
        assert budget["unknown"] == [
            "block",
            "master",
            "force_sensor",
            "thermometer",
            "repeatability",
        ]
        page = api.get(f"{api.url}/records/{record['id']}").text
        for words in (
            "No. &lt;i&gt;7",
            "Limit of error of indicator-1",
            "true uncertainty is greater",
        ):
            assert words in page
        assert api.get("/records?device=indicator-1").json()["items"][0]["id"] == record["id"]

        job = {"recipe": examples.RECIPE_ID, "tooling": examples.TOOLING_ID}
        found = api.get("/measurement-capability", params=job).json()
        assert (found["capable"], found["tolerance_mm"]) == (None, 0.065)
        assert 0 < found["q_ms_percent"] < found["q_mp_percent"]
        assert "Not yet shown" in api.get(f"{api.url}/studies/capability", params=job).text
        assert "QMP ≥" in text_of(api.get("/measurement-capability/report", params=job).content)
        refused = api.get("/measurement-capability", params={"recipe": examples.RECIPE_ID})
        assert (refused.status_code, refused.json()["code"]) == (422, "tooling_needed")


def test_what_is_retired_begins_no_job_until_it_is_taken_back(tmp_path, simulator):
    job = {"recipe": examples.RECIPE_ID, "tooling": examples.TOOLING_ID, "lot": "L1"}
    with in_process(furnish(tmp_path, simulator), simulator, Role.ADMIN) as api:
        for shelf, name in (("recipes", examples.RECIPE_ID), ("tooling", examples.TOOLING_ID)):
            api.ok(f"/setup/{shelf}/retire", id=name, reason="Worn out")
            assert (
                api.post("/bench/job", json=job).json()["message"]
                == f"“{name}” is retired. Ask QA."
            )
            assert f'"{name}"' not in api.get("/bench/choices").text
            assert f">{name}</a>" not in api.get(f"{api.url}/setup/{shelf}").text
            assert f">{name}</a>" in api.get(f"{api.url}/setup/{shelf}?retired=true").text
            api.ok(f"/setup/{shelf}/retire", id=name, reason="Reground", back=True)
        api.ok("/bench/job", **job)
        entries = api.get("/trail").json()["items"]
        assert sum("Worn out" in entry["text"] for entry in entries) == 2
        for entry in entries:
            assert api.get(api.url + entry["link"], follow_redirects=True).status_code == 200, entry


def test_pages_speak_plainly(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator, Role.ADMIN) as api:
        api.make_ready("A-100")
        record = api.get(f"{api.url}/records/{api.measure()['id']}").text
        assert "D<sub>o</sub>" in record
        assert "F_ch" not in re.sub(r"<script.*?</script>", "", record, flags=re.DOTALL)
        assert ">A-100</b>" in api.get(f"{api.url}/lot?name=a-1", follow_redirects=True).text
        paper = api.get(f"{api.url}/lot/certificate?name=A-100")
        assert "A-100" in paper.headers["content-disposition"]

        simulator.set_cable(Cable.FRAME, False)
        api.reach("blocked")
        view = api.get("/bench", headers={"Cookie": "language=ru"}).json()
        assert not re.search("[A-Za-z]", view["instruction"] + view["hint"])
        assert [lamp["well"] for lamp in view["lamps"]] == [False, True]


def test_a_lot_with_two_tests_names_both_and_is_not_over_its_quantity(tmp_path, simulator):
    config = furnish(tmp_path, simulator)
    with Store("sqlite:///station.db", "bench-1", tmp_path) as store:
        store.documents.add([examples.recipe(id="second")], "test")
    with in_process(config, simulator, Role.ADMIN) as api:
        for recipe in (examples.RECIPE_ID, "second"):
            api.ok("/bench/job", recipe=recipe, tooling=examples.TOOLING_ID, lot="L1", quantity=1)
            api.ok("/bench/temperatures", block_c=21, part_c=21)
            api.zero()
            api.measure()
            api.reach("ready")
            api.ok("/bench/job/end", unchecked=True)
        listed = api.get(f"{api.url}/lots").text
        assert f">{examples.RECIPE_ID}, second<" in listed
        assert ">/ 1<" not in listed
