"""A hand gauge and a ring are qualified at the bench, and the page of gauges shows it."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from station.methods import parse_recipe
from tests.support.in_process import in_process
from tests.support.processes import wait_for
from tests.support.service import furnish

PART = {"method": "inspection", "drawing_number": "W-1"}
WIDTH = {"name": "width", "label": "Width", "lower": 9.5, "upper": 10.5}
RING = {"name": "ring", "label": "Goes through the ring", "type": "yes-no"}
REFERENCES = (9.5, 9.75, 10, 10.25, 10.5)


@pytest.fixture
def api(tmp_path, simulator):
    recipes = [
        parse_recipe(PART | {"id": x["name"], "characteristics": [x]}) for x in (WIDTH, RING)
    ]
    with in_process(furnish(tmp_path, simulator, documents=recipes), simulator) as client:
        yield client


def carry_out(api, answer_for, **plan):
    """`answer_for` gets the number of the part that the bench asks for, and of the stroke."""
    study = api.ok("/studies", **plan)["id"]
    api.ok("/bench/study", study=study)
    with ThreadPoolExecutor(1) as pool:
        stroke = 0
        while (view := api.get("/bench").json())["job"]:
            part = int(re.search(r"Part no. (\d+)", view["instruction"])[1])
            call = pool.submit(api.ok, "/bench/measure")
            question = wait_for(lambda: api.get("/bench").json()["question"])
            api.ok("/bench/answer", question=question["id"], value=answer_for(part, stroke))
            call.result()
            stroke += 1
    return api.get(f"/studies/{study}").json()


def standing(api):
    page = api.get(f"{api.url}/studies/gauges", params={"recipe": "ring"}).text
    rows = re.findall(r">([^<>]+)(?:</a>)?</td>\s*<td><span class=.badge (\w+)", page)
    return dict(rows)


@pytest.mark.parametrize(("gain", "passed"), [(0, True), (0.1, False)])
@pytest.mark.long
def test_linearity(api, gain, passed):
    seen = dict.fromkeys(range(1, 6), 0)

    def reading(part, _stroke):
        seen[part] += 1
        true = REFERENCES[part - 1]
        return f"{true + gain * (true - 10) + 0.01 * (-1) ** seen[part]:.3f}"

    plan = {"kind": "linearity", "recipe": "width", "references_mm": REFERENCES, "repeats": 10}
    assert carry_out(api, reading, **plan)["passed"] is passed
    assert seen == dict.fromkeys(range(1, 6), 10)
    found = standing(api)
    assert found["Linearity and bias"] == ("pass" if passed else "fail")
    assert found["Attribute agreement"] == "warning"


@pytest.mark.parametrize(("missed", "passed"), [((), True), ((3,), False)])
@pytest.mark.long
def test_attribute_agreement(api, missed, passed):
    bad = (3, 5, 8, 13, 21)
    plan = {"kind": "attribute", "recipe": "ring", "bad_parts": "3, 5 8;13 21", "parts": 30}
    plan |= {"appraisers": "A, B", "trials": 2}
    study = carry_out(api, lambda part, _: part not in bad or part in missed, **plan)
    assert study["passed"] is passed
    assert standing(api)["Attribute agreement"] == ("pass" if passed else "fail")
    assert api.get(f"/studies/{study['id']}/report").content.startswith(b"%PDF")


def test_a_reference_far_from_the_limits_is_refused(api):
    refusal = api.post("/studies", json={"kind": "type1", "recipe": "width", "reference_mm": 34})
    assert "far from the limits" in refusal.json()["message"]
