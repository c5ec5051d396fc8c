"""A station in a process of its own, and a client for its API."""

import ssl
from contextlib import contextmanager

import httpx

from station.model import Role, User
from tests.support import examples
from tests.support.blank import store_in
from tests.support.processes import serving, wait_for

# These clients speak plain HTTP, and reading the usual roots takes longer than most requests.
NO_ROOTS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
PASSWORD = "correct horse"
NAMES = {Role.OPERATOR: "olga", Role.QA: "quentin", Role.ADMIN: "ada"}


def furnish(
    folder,
    simulator,
    more="",
    url="sqlite:///station.db",
    station="bench-1",
    rules=None,
    documents=None,
    roles=NAMES,
):
    """Settings, accounts and the worked example. Gives the settings' path."""
    rules = examples.QUICK_RULES if rules is None else rules
    path = folder / "station.toml"
    path.write_text(
        f'station = "{station}"\n{more}\n[web]\nport = 0\n[database]\nurl = "{url}"\n'
        f"{_devices(simulator)}[rules]\n"
        + "".join(f"{key} = {value}\n" for key, value in rules.items()),
        encoding="utf-8",
    )
    with store_in(url, station, folder) as store:
        usual = [examples.recipe(), examples.tooling()]
        store.documents.add(usual if documents is None else documents, "test")
        present = {user.name for user in store.accounts.all()}  # Benchmarks share a database.
        for role, name in NAMES.items():
            if role in roles and name not in present:
                store.accounts.add(User(name=name, role=role), PASSWORD, "test")
    simulator.mount(examples.BLOCK)
    return path


def _devices(simulator):
    if simulator.wiring.rig != "controller":
        return simulator.settings_toml()
    return (
        f'[frame]\nport = "{simulator.frame_url}"\npoll_ms = 10\ntimeout_ms = 1000\n'
        f'[indicators.main]\nprotocol = "mitutoyo-mux"\nport = "{simulator.indicator_url}"\n'
    )


class Client(httpx.Client):
    def __init__(self, url, simulator=None, trusts=None):
        roots = ssl.create_default_context(cafile=trusts) if trusts else NO_ROOTS
        super().__init__(base_url=f"{url}/api/v1", timeout=60, trust_env=False, verify=roots)
        self.url, self.simulator = url, simulator

    def sign_in(self, role):
        answer = self.ok("/sessions", name=NAMES[role], password=PASSWORD)
        self.cookies.clear()
        self.headers["Authorization"] = f"Bearer {answer['token']}"

    def ok(self, path, /, **body):
        response = self.post(path, json=body)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def state(self):
        return self.get("/bench").json()["state"]

    def reach(self, *states):
        try:
            wait_for(lambda: self.state() in states, f"the state {states}")
        except AssertionError as error:
            error.add_note(f"The bench says: {self.get('/bench').json()['blockers']}")
            raise

    def begin(self, lot="L1", **more):
        self.ok(
            "/bench/job", recipe=examples.RECIPE_ID, tooling=examples.TOOLING_ID, lot=lot, **more
        )
        self.ok("/bench/temperatures", block_c=21, part_c="21,4")

    def zero(self):
        self.reach("needs_zero", "ready")
        self.simulator.put(examples.MANDREL)
        return self.ok("/bench/zero")

    def verify(self, diameter=examples.STANDARD):
        self.reach("needs_verification", "ready")
        self.simulator.put(examples.bush(diameter))
        return self.ok("/bench/verify")

    def make_ready(self, lot="L1", **more):
        self.begin(lot, **more)
        assert self.zero()["outcome"] == "pass"
        self.reach("ready")

    def measure(self, diameter=examples.GOOD, **body):
        self.reach("ready")
        self.simulator.put(examples.bush(diameter))
        return self.ok("/bench/measure", **body)


@contextmanager
def running(config, simulator=None, role=Role.ADMIN, trusts=None):
    with (
        serving("run", "--config", config) as process,
        Client(process.url, simulator, trusts) as client,
    ):
        client.process, client.config = process, config
        client.sign_in(role)
        yield client
