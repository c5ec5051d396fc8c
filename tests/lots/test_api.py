"""Lots as another program meets them, on a running station."""

import hashlib

import pytest

from station.model import Role
from tests.support import examples
from tests.support.access import refusal
from tests.support.in_process import in_process
from tests.support.processes import command
from tests.support.service import PASSWORD, Client, furnish

JOB = {"recipe": examples.RECIPE_ID, "tooling": examples.TOOLING_ID}


@pytest.fixture
def both(tmp_path, simulator):
    config = furnish(tmp_path, simulator, '[quality]\norganisation = "Bush & Co"')
    with in_process(config, simulator, Role.OPERATOR) as api, Client(api.url) as qa:
        qa.sign_in(Role.QA)
        yield api, qa


def test_a_lot_from_its_job_to_a_certificate_that_outlives_a_restore(both, tmp_path):
    api, qa = both

    def lot(name="A-1"):
        return qa.get("/lot", params={"name": name}).json()

    recipe = examples.recipe(sampling={"limiting_percent": 60}).model_dump(mode="json")
    qa.ok("/setup/recipes", content=recipe, based_on=1)
    api.ok("/bench/job", **JOB, lot="A-l", quantity=100, customer="Müller AG", trace={"coil": "9"})
    assert [lot("A-l")["sampling"][key] for key in ("sample", "accept", "reject")] == [3, 0, 1]
    api.ok("/bench/temperatures", block_c=21, part_c=21)
    api.zero(), api.measure(34.06)
    qa.ok("/lot/correction", name="A-l", new_name="A-1", order="PO-7", reason="A slip")
    assert [api.measure(size)["lot"] for size in (34.065, 34.07)] == ["A-1", "A-1"]
    api.ok("/bench/job/end", unchecked=True)
    api.ok("/lot/state", name="A-1", state="closed")
    [finding] = lot()["findings"]
    assert (finding["code"], finding["waiting"]) == ("no_closing_check", 3)
    said = {"name": "A-1", "finding": finding["id"], "answer": "accept", "reason": "Checked"}
    assert refusal(qa.post("/lot/answer", json=said)) == (403, "wrong_password")
    assert refusal(api.post("/lot/answer", json=said)) == (403, "wrong_role")

    api.make_ready("A-2", quantity=100)
    assert (lot()["findings"], lot()["blockers"]) == ([], [])
    qa.ok("/lot/state", name="A-1", state="released", password=PASSWORD)
    [issued], paper = lot()["certificates"], qa.get("/lot/certificate?name=A-1")
    assert hashlib.sha256(paper.content).hexdigest() == issued["sha256"]["en"]
    assert f'filename="{issued["number"]}_A-1_en.pdf"' in paper.headers["Content-Disposition"]
    assert [each["name"] for each in qa.get("/lots?q=MÜLLER").json()["items"]] == ["A-1"]
    assert {each["fate"] for each in qa.get("/records?lot=A-1").json()["items"]} == {"accepted"}

    assert command("backup", "kept.db", cwd=tmp_path).returncode == 0
    qa.ok("/setup/tooling/recall", tooling=JOB["tooling"], since="2020-01-01", reason="Dropped")
    assert (lot()["in_doubt"], lot()["certificates"][0]["status"]) == (True, "in_doubt")
    again = qa.get("/lot/certificate", params={"name": "A-1", "number": issued["number"]})
    assert (again.content, again.headers["Certificate-Status"]) == (paper.content, "in_doubt")

    (new := tmp_path / "new").mkdir()
    (new / "station.toml").write_text('station = "bench-1"\n[web]\nport = 0\n')
    said = command("restore", "../kept.db", cwd=new).stdout
    assert f"The backup ends at {issued['issued_at'][:19].replace('T', ' ')}" in said
    assert "recalls of tooling" in said
    with in_process(new / "station.toml") as restored:
        assert restored.get("/lot/certificate?name=A-1").content == paper.content
        assert "put back from a backup" in restored.get(f"{restored.url}/review").text


def test_a_key_that_comes_round_in_another_lot_is_refused(both):
    api, _ = both
    key = {"Idempotency-Key": "1"}
    api.make_ready("A")
    api.simulator.put(examples.bush(examples.GOOD))
    assert api.post("/bench/measure", headers=key).json()["outcome"] == "pass"
    api.reach("ready")
    api.make_ready("B")
    assert refusal(api.post("/bench/measure", headers=key)) == (409, "key_reused")
