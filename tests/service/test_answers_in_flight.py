"""What may happen to a cycle of questions while it waits for its operator."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from station.methods import parse_recipe
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.office import text_of
from tests.support.processes import wait_for
from tests.support.service import furnish

WIDTH = {"name": "width", "label": "Width", "lower": 9.9, "upper": 10.1}
RECIPE = {"id": "washer", "method": "inspection", "characteristics": [WIDTH]}


@pytest.fixture
def api(tmp_path, simulator):
    rules = examples.QUICK_RULES | {"take_back_s": 60}
    config = furnish(tmp_path, simulator, documents=[parse_recipe(RECIPE)], rules=rules)
    with in_process(config, simulator) as client, ThreadPoolExecutor(1) as client.pool:
        yield client
        client.post("/bench/stop")


def start(api, **body):
    return api.pool.submit(api.post, "/bench/measure", json=body, headers={"Idempotency-Key": "k"})


def asked(api, other=None):
    def new_question():
        question = api.get("/bench").json()["question"]
        return question and question["id"] != other and question["id"]

    return wait_for(new_question)


@pytest.mark.parametrize("purpose", ["final", "setup"])
def test_a_request_that_is_repeated_after_a_corrected_number_gets_its_record(api, purpose):
    api.ok("/bench/job", recipe="washer", lot="L1", purpose=purpose)
    call, question = start(api, serial="A"), asked(api)
    api.ok("/bench/serial", serial="B")
    api.ok("/bench/answer", question=question, value="10")
    record = call.result().json()
    assert (record["serial"], start(api, serial="A").result().json()["id"]) == ("B", record["id"])


@pytest.mark.parametrize(("width", "outcome"), [("10.12", "fail"), ("10", "aborted")])
def test_stop_while_the_last_answer_is_shown_takes_no_fail_away(api, width, outcome):
    api.ok("/bench/job", recipe="washer", lot="L1")
    call, question = start(api, serial="A", at_the_page=True), asked(api)
    api.ok("/bench/answer", question=question, value=width)
    asked(api, question)
    api.post("/bench/stop")
    assert call.result().json()["outcome"] == outcome


@pytest.mark.parametrize(("typed", "outcome"), [("1.002", "pass"), ("1.0021", "fail")])
def test_an_inch_drawing_is_asked_for_shown_and_certified_in_inches(api, typed, outcome):
    row = {"label": "Bore", "size": "1.000 ±.002 in"}
    api.ok("/setup/recipes", content=RECIPE | {"id": "inch", "characteristics": [row]})
    api.ok("/bench/job", recipe="inch", lot="L1")
    call, question = start(api), asked(api)
    assert api.get("/bench").json()["question"]["unit"] == "inch"
    api.ok("/bench/answer", question=question, value=typed)
    record = call.result().json()
    assert record["outcome"] == outcome
    assert record["characteristics"][0]["value"] == pytest.approx(float(typed) * 25.4)
    assert "0.9980 … 1.0020" in api.get(f"{api.url}/records/{record['id']}").text
    for paper in ("report", "dimensional-report"):
        text = text_of(api.get(f"/lot/{paper}?name=L1").content)
        assert ("Bore, inch 0.9980 … 1.0020" in text, typed in text) == (True, True)
    process = api.get(f"{api.url}/process?recipe=inch").text
    assert ("Bore, inch" in process, "Bore, mm" in process) == (True, False)
