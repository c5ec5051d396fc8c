"""benchmarks/following.py times the same story."""

import pytest

from tests.support.access import refusal
from tests.support.meeting import BENCHES, close, disagreements, fall_apart, lot_at
from tests.support.plants import Plant
from tests.support.postgres import Postgres
from tests.support.processes import command, wait_for
from tests.support.service import PASSWORD


@pytest.mark.long
def test_all_end_in_agreement_and_no_part_of_a_recalled_tool_is_accepted_unseen(tmp_path):
    with Postgres() as database, Plant(database.new_database(), tmp_path) as plant:
        sessions = fall_apart(plant, database)
        assert {each[0] for each in disagreements(plant, sessions) if "online" not in each} >= {
            "bench-1"
        }
        plant.cables["bench-1"].plugged = True
        wait_for(lambda: not list(disagreements(plant, sessions)), "agreement")

        lots = [lot_at(plant.qa, f"of {name}") for name in BENCHES]
        assert [state for state, _, _ in lots] == ["closed", "open", "open"]
        counts = [(x["accepted"], x["in_doubt"], x["awaited"]) for _, x, _ in lots]
        assert counts == [(0, 6, 0), (0, 6, 0), (0, 2, 1)]
        assert lots[0][2] == [("limits_changed", 6), ("tool_recalled", 6)]
        release = {"name": "of bench-1", "state": "released", "password": PASSWORD}
        assert plant.qa.post("/lot/state", json=release).status_code == 409

        two, three = plant.benches["bench-2"], plant.benches["bench-3"]
        assert two.get("/bench").json()["job"]["recipe_version"] == 1
        wait_for(lambda: "tooling_recalled" in two.get("/bench").text)
        strokes = three.simulator.truth().strokes
        [tool] = plant.qa.get("/setup/tooling").json()
        calibrated = tool["content"] | {"calibration_due": "2099-08-31"}
        plant.qa.ok("/setup/tooling", content=calibrated, based_on=1)
        wait_for(lambda: three.get("/setup/tooling").json()[0]["version"] == 2)
        assert three.simulator.truth().strokes == strokes, "nothing that comes down moves the frame"
        three.make_ready("of bench-3")
        assert three.get("/bench").json()["job"]["awaited_serials"] == ["S1"]
        three.measure(serial="S1")
        close(three, "of bench-3")
        wait_for(lambda: lot_at(plant.qa, "of bench-3")[0] == "closed")
        assert lot_at(plant.qa, "of bench-3")[1]["accepted"] == 1

        changed = three.post("/setup/tooling", json={"content": tool["content"], "based_on": 2})
        assert refusal(changed) == (409, "owned_by_plant")
        assert "Taken from hq" in three.get("/trail").text
        for config in (plant.config, *(api.config for api in plant.benches.values())):
            assert command("audit", "--config", config).returncode == 0
