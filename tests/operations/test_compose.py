"""docker-compose.yml, checked as a file and then played with plain processes on loopback."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from tests.support.broker import MOSQUITTO, Listener
from tests.support.postgres import AS_ROOT, Postgres
from tests.support.processes import PATIENCE_S, free_port, wait_for
from tests.support.service import Client

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
REQUIRED = set(re.findall(r"\$\{(\w+):\?", str(COMPOSE)))
SECRETS = {name: f"p@ss:/%41 #'{name}" for name in REQUIRED}
SECRETS |= {name: name.ljust(32, "x") for name in REQUIRED if name.endswith("TOKEN")}


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_confined_watched_and_holds_no_secret(name):
    service = SERVICES[name]
    assert service["user"].partition(":")[0] not in ("root", "0")
    assert (service["read_only"], service["cap_drop"]) == (True, ["ALL"])
    assert ("healthcheck" in service) != (service["restart"] == "no")
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    assert not ("ports" in service and "network_mode" in service)
    for key, value in service.get("environment", {}).items():
        assert not key.endswith(("PASSWORD", "TOKEN")) or re.fullmatch(r"\$\{\w+:(\?.*|-)\}", value)
    for source, *_ in (volume.split(":") for volume in service.get("volumes", ())):
        assert source in COMPOSE["volumes"] or (ROOT / source).is_file()
    for other, wanted in service.get("depends_on", {}).items():
        assert ("healthcheck" in SERVICES[other]) == (wanted["condition"] == "service_healthy")


def test_a_bench_has_no_way_into_the_database():
    bench = str(SERVICES["bench-1"]) + (ROOT / "config" / "deploy" / "bench.toml").read_text()
    assert ("PLANT_TOKEN" in bench, "DATABASE_PASSWORD" in bench) == (True, False)


class Containers(ExitStack):
    """Gives each service its own ports and paths in place of a container's, and nothing else."""

    def __init__(self, folder, postgres):
        super().__init__()
        self.folder, self.postgres, self.broker_port = folder, postgres, free_port()
        self.networks = {
            name: {port: str(free_port()) for port in ("8080", "5020", "5021")} for name in SERVICES
        }

    def network(self, name):
        return self.networks[SERVICES[name].get("network_mode", name).removeprefix("service:")]

    def start(self, name):
        service, moved = SERVICES[name], self._mount(name)
        folder = moved(service.get("working_dir", str(self.folder)))
        options = {"cwd": folder, "env": self._environment(name), "stdin": subprocess.DEVNULL}
        if name == "postgres":
            self._initialise(moved("/docker-entrypoint-initdb.d/plant.sql"), options)
        elif service["restart"] == "no":
            subprocess.run(list(map(moved, service["command"])), check=True, **options)
            return
        else:
            self.enter_context(process(list(map(moved, service["command"])), **options))
        form, *check = map(moved, service["healthcheck"]["test"])
        if form == "CMD":  # Mosquitto's check needs its clients; the test subscribes instead.
            wait_for(lambda: not subprocess.run(check, capture_output=True, **options).returncode)

    def _initialise(self, script, options):
        rules = self.postgres.folder / "data" / "pg_hba.conf"
        rules.write_text("host all gauge 127.0.0.1/32 scram-sha-256\n" + rules.read_text())
        psql = ["psql", "-h", "127.0.0.1", "-p", str(self.postgres.port), "-U", "postgres"]
        work = ["-v", "ON_ERROR_STOP=1", "-f", script, "-c", "SELECT pg_reload_conf()"]
        subprocess.run([*psql, *work], check=True, **options)

    def _environment(self, name):
        places = (Path(sys.executable).parent, self.postgres.bin, Path(MOSQUITTO).parent)
        path = os.pathsep.join([*map(str, places), os.environ["PATH"]])
        ours = {
            "PATH": path,
            "PYTHONPATH": str(ROOT),
            "XDG_CACHE_HOME": os.environ["XDG_CACHE_HOME"],
        }
        return ours | {
            key: re.sub(r"\$\{(\w+):.*\}", lambda match: SECRETS.get(match[1], ""), value)
            for key, value in SERVICES[name].get("environment", {}).items()
        }

    def _mount(self, name):
        mounts = [volume.split(":")[:2] for volume in SERVICES[name].get("volumes", ())]
        changes = self.network(name) | {
            "//plant:8080": f"//localhost:{self.network('plant')['8080']}",
            "0.0.0.0": "127.0.0.1",
            "@postgres:": "@127.0.0.1:",
            '"mosquitto"': '"127.0.0.1"',
            "5432": str(self.postgres.port),
            "1883": str(self.broker_port),
        }
        for source, target in mounts:
            named = source in COMPOSE["volumes"]
            changes[target] = str(self.folder / (source if named else name + target))
        pattern = re.compile("|".join(map(re.escape, [str(self.folder), *changes])))

        def moved(text):
            return pattern.sub(lambda match: changes.get(match[0], match[0]), text)

        for source, target in mounts:
            path = Path(changes[target])
            path.parent.mkdir(parents=True, exist_ok=True)
            if source in COMPOSE["volumes"]:
                path.mkdir(exist_ok=True)
            else:
                stay = "user root\n" if AS_ROOT and path.name == "mosquitto.conf" else ""
                path.write_text(moved((ROOT / source).read_text()) + stay)
        return moved

    def client(self, name):
        trusts = self.folder / "certificate" / "plant.crt" if name == "plant" else None
        url = f"{'https' if trusts else 'http'}://127.0.0.1:{self.network(name)['8080']}"
        api = self.enter_context(Client(url, trusts=trusts))
        admin = {"name": "admin", "password": SECRETS["GAUGE_ADMIN_PASSWORD"]}
        token = api.ok("/sessions", **admin)["token"]
        api.cookies.clear()
        api.headers["Authorization"] = f"Bearer {token}"
        return api


@contextmanager
def process(line, **options):
    with subprocess.Popen(line, **options) as running:
        try:
            yield
        finally:
            running.terminate()
            try:
                running.wait(PATIENCE_S)
            finally:
                running.kill()


def measure_a_bush(api):
    api.begin()
    api.reach("needs_zero")
    assert api.ok("/bench/zero")["outcome"] == "pass"
    api.reach("ready")
    return api.ok("/bench/measure")


@pytest.mark.long
def test_the_services_measure_and_report_to_the_plant(tmp_path, missing):
    if not (MOSQUITTO and shutil.which("mosquitto_passwd")):
        missing("Mosquitto is not installed")
    order = TopologicalSorter({name: s.get("depends_on", ()) for name, s in SERVICES.items()})
    order.prepare()
    with (
        Postgres() as postgres,
        Containers(tmp_path, postgres) as plant,
        ThreadPoolExecutor(len(SERVICES)) as pool,
    ):
        while names := order.get_ready():
            list(pool.map(plant.start, names))
            order.done(*names)
        qa = plant.client("plant")
        wait_for(
            lambda: (
                [(x["online"], x["behind"]) for x in qa.get("/benches").json()] == [(True, 0)] * 2
            )
        )
        broker, password = SimpleNamespace(port=plant.broker_port), SECRETS["MQTT_READER_PASSWORD"]
        with Listener(broker, prepare=lambda c: c.username_pw_set("reader", password)) as mqtt:
            records = list(pool.map(measure_a_bush, map(plant.client, ("bench-1", "bench-2"))))
            assert [(r["station"], r["outcome"]) for r in records] == [
                ("bench-1", "pass"),
                ("bench-2", "pass"),
            ]
            ids = {record["id"] for record in records}
            wait_for(lambda: {r["id"] for r in qa.get("/records").json()["items"]} == ids)
            for record in records:
                topic = f"{record['station']}/records"
                assert wait_for(lambda t=topic: mqtt.heard[t])[0]["id"] == record["id"]
        for name in ("plant", "bench-1", "bench-2"):
            wait_for(lambda name=name: list((tmp_path / name / "backups").glob("*.db")), "a backup")
            assert "p@ss" not in (tmp_path / name / "logs" / f"{name}.log").read_text()
