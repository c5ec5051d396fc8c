"""Three benches work on while the plant's database, its broker and one of them go down."""

from contextlib import ExitStack

from simulators import Simulator
from station.model import Role, User
from station.store import Store
from tests.support import examples
from tests.support.broker import MOSQUITTO, Broker, Listener
from tests.support.postgres import Postgres
from tests.support.processes import command, wait_for
from tests.support.service import NAMES, PASSWORD, furnish, running

BENCHES = ("bench-1", "bench-2", "bench-3")


class Plant:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self.database, self.broker = (
            stack.enter_context(Postgres()),
            stack.enter_context(Broker(folder)),
        )
        self.listener = stack.enter_context(Listener(self.broker))
        self.url = self.database.new_database()
        self.benches = {name: self._bench(name) for name in BENCHES}
        self.shown = {name: [] for name in BENCHES}

    def _bench(self, name):
        (folder := self._folder / name).mkdir()
        links = f'[plant]\ndatabase_url = "{self.url}"\n'
        links += f'[mqtt]\nhost = "127.0.0.1"\nport = {self.broker.port}'
        simulator = self._stack.enter_context(Simulator(speedup=examples.SPEEDUP))
        return self.start(furnish(folder, simulator, links, station=name), simulator)

    def start(self, config, simulator):
        api = self._stack.enter_context(running(config, simulator))
        api.make_ready()
        return api

    def work(self):
        for name, api in self.benches.items():
            for _ in range(4):
                record = api.measure()
                assert record["outcome"] == "pass"
                self.shown[name].append(record["id"])

    def links(self, key):
        return {link[key] for api in self.benches.values() for link in api.get("/links").json()}

    def service(self):
        config = self._folder / "station.toml"
        config.write_text(f'station = "plant"\n[web]\nport = 0\n[database]\nurl = "{self.url}"\n')
        with Store(self.url, "plant") as store:
            store.accounts.add(User(name=NAMES[Role.QA], role=Role.QA), PASSWORD, "test")
        return self._stack.enter_context(running(config, role=Role.QA))


def test_every_record_arrives_once(tmp_path, missing):
    if not MOSQUITTO:
        missing("Mosquitto is not installed")
    with ExitStack() as stack:
        plant = Plant(stack, tmp_path)
        plant.work()
        plant.database.stop()
        plant.work()
        plant.broker.stop()
        # Whole cycles finish while both links are known to be down, so none waits for them.
        wait_for(lambda: plant.links("connected") == {False})
        plant.work()
        plant.broker.start()
        victim = plant.benches["bench-2"]
        wait_for(lambda: victim.get("/links").json()[1]["connected"])
        plant.work()
        victim.process.kill()
        wait_for(lambda: plant.listener.status("bench-2") == "offline", "the last will")
        plant.database.start()
        plant.benches["bench-2"] = plant.start(victim.config, victim.simulator)
        plant.work()

        office = plant.service()
        for name, shown in plant.shown.items():

            def stored(name=name):
                items = office.get("/records", params={"station": name, "limit": 100}).json()[
                    "items"
                ]
                return [item["id"] for item in reversed(items)]

            def heard(name=name):
                messages = {
                    m["message_id"]: m["id"] for m in plant.listener.heard[f"{name}/records"]
                }
                return list(messages.values())

            wait_for(lambda shown=shown: stored() == heard() == shown, f"the records of {name}")
        assert [bench["online"] for bench in office.get("/benches").json()] == [True] * 3
        page = office.get(f"{office.url}/plant", params={"recipe": examples.RECIPE_ID}).text
        assert all(page.count(name) >= 2 for name in BENCHES)
        audit = command("audit", cwd=tmp_path)
        assert (audit.returncode, audit.stdout.count("Head:")) == (0, 4)
