"""Three benches work on while the plant's service, its broker and one of them go down."""

from tests.support import examples
from tests.support.broker import MOSQUITTO, Broker, Listener
from tests.support.plants import Plant
from tests.support.processes import command, wait_for

BENCHES = ("bench-1", "bench-2", "bench-3")


def links(plant, key):
    return {link[key] for api in plant.benches.values() for link in api.get("/links").json()}


def test_every_record_arrives_once(tmp_path, missing):
    if not MOSQUITTO:
        missing("Mosquitto is not installed")
    shown = {name: [] for name in BENCHES}

    def work():
        for name, api in plant.benches.items():
            for _ in range(4):
                record = api.measure()
                assert record["outcome"] == "pass"
                shown[name].append(record["id"])

    with (
        Broker(tmp_path) as broker,
        Listener(broker) as listener,
        Plant("sqlite:///plant.db", tmp_path) as plant,
    ):
        plant.start_service()
        mqtt = f'[mqtt]\nhost = "127.0.0.1"\nport = {broker.port}'
        for name in BENCHES:
            plant.add_bench(name, more=mqtt).make_ready()
        work()
        plant.qa.process.kill()
        work()
        broker.stop()
        # Whole cycles finish while both links are known to be down, so none waits for them.
        wait_for(lambda: links(plant, "connected") == {False})
        work()
        broker.start()
        victim = plant.benches["bench-2"]
        wait_for(lambda: victim.get("/links").json()[1]["connected"])
        work()
        victim.process.kill()
        wait_for(lambda: listener.status("bench-2") == "offline", "the last will")
        plant.start_service()
        plant.restart_bench("bench-2").make_ready()
        work()

        for name, its in shown.items():

            def stored(name=name):
                found = plant.qa.get("/records", params={"station": name, "limit": 100}).json()
                return [item["id"] for item in reversed(found["items"])]

            def heard(name=name):
                messages = {m["message_id"]: m["id"] for m in listener.heard[f"{name}/records"]}
                return list(messages.values())

            wait_for(lambda its=its: stored() == heard() == its, f"the records of {name}")
        assert [bench["online"] for bench in plant.qa.get("/benches").json()] == [True] * 3
        page = plant.qa.get(f"{plant.qa.url}/plant", params={"recipe": examples.RECIPE_ID}).text
        assert all(page.count(name) >= 2 for name in BENCHES)
        audit = command("audit", cwd=tmp_path)
        assert (audit.returncode, audit.stdout.count("Head:")) == (0, 4)
