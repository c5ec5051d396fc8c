"""A plant's service and its benches as processes, each bench behind a cable that can be pulled."""

import socket
import threading
from contextlib import ExitStack, suppress

from simulators import Simulator
from station.model import Role, User
from tests.support import examples
from tests.support.blank import store_in
from tests.support.processes import command, free_port, wait_for
from tests.support.service import NAMES, PASSWORD, Client, furnish, running


class Cable:
    """Carries connections to a port on this PC while it is plugged in."""

    def __init__(self, port):
        self._to, self.plugged, self._ends = port, True, []
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = self._server.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def pull(self):
        self.plugged = False
        while self._ends:
            _hang_up(self._ends.pop())

    def close(self):
        self.pull()
        _hang_up(self._server)

    def _accept(self):
        with suppress(OSError):
            while near := self._server.accept()[0]:
                try:
                    far = socket.create_connection(("127.0.0.1", self._to))
                except OSError:
                    near.close()
                    continue
                self._ends += (near, far)
                if not self.plugged:
                    self.pull()
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=_carry, args=ends, daemon=True).start()


def _carry(source, sink):
    with suppress(OSError):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(65536):
            sink.sendall(data)
    _hang_up(source), _hang_up(sink)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()


class Plant(ExitStack):
    """The plant has the worked example, QA and the operator; a bench, only its administrator.

    Its service speaks TLS, with the certificate that the command makes.
    """

    def __init__(self, url, folder):
        super().__init__()
        self.folder, self.url, self.port = folder, url, free_port()
        self.benches, self.cables, self.tokens = {}, {}, {}
        self.config = folder / "station.toml"
        self.config.write_text(
            f'station = "hq"\n[database]\nurl = "{url}"\n'
            f'[web]\nhost = "localhost"\nport = {self.port}\n'
        )
        assert command("tls", "localhost", "--config", self.config).returncode == 0
        self.certificate = folder / "hq.crt"
        with store_in(url, "hq", folder) as store:
            store.documents.add([examples.recipe(), examples.tooling()], "test")
            for role in (Role.QA, Role.OPERATOR):
                store.accounts.add(User(name=NAMES[role], role=role), PASSWORD, "test")
            store.accounts.add(User(name="chief", role=Role.ADMIN), PASSWORD, "test")

    def start_service(self):
        self.qa = self.enter_context(running(self.config, role=Role.QA, trusts=self.certificate))
        self.chief = self.enter_context(Client(self.qa.url, trusts=self.certificate))
        token = self.chief.ok("/sessions", name="chief", password=PASSWORD)["token"]
        self.chief.headers["Authorization"] = f"Bearer {token}"

    def link_of(self, name):
        """Adds the bench, and gives the section of its settings."""
        cable = self.cables[name] = Cable(self.port)
        self.callback(cable.close)
        token = self.tokens[name] = self.chief.ok("/benches", name=name)["token"]
        return (
            f'[plant]\nurl = "https://127.0.0.1:{cable.port}"\ntoken = "{token}"\n'
            f'ca_file = "{self.certificate.as_posix()}"\n'
        )

    def add_bench(self, name, own=(), more=""):
        (folder := self.folder / name).mkdir()
        simulator = self.enter_context(Simulator(speedup=examples.SPEEDUP))
        link = self.link_of(name) + more
        config = furnish(folder, simulator, link, station=name, documents=own, roles=[Role.ADMIN])
        api = self.start_bench(name, config, simulator)
        wait_for(lambda: api.get("/setup/tooling").json() and api.get("/setup/recipes").json())
        return api

    def start_bench(self, name, config, simulator):
        self.benches[name] = self.enter_context(running(config, simulator))
        return self.benches[name]

    def restart_bench(self, name):
        return self.start_bench(name, self.benches[name].config, self.benches[name].simulator)
