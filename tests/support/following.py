"""A plant and its benches, all in this process, with links that a test works by hand."""

import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from station.audit import Audit
from station.model import PlantSettings, QualitySettings, Rules, now
from station.plant import PlantClient
from station.plant._forwarder import Conversation
from station.quality import Setups
from tests.support.blank import store_in
from tests.support.office import PASSWORD, QA, Office, varied
from tests.support.plant_server import served

# No story needs so many, so a link that never comes to rest fails its test.
MOST_ROUNDS = 60
on_both_databases = pytest.mark.parametrize("plant_url", ["sqlite", "postgresql"], indirect=True)


class Line:
    """One bench's link."""

    def __init__(self, store, client):
        self.store, self.client, self.signed_out = store, client, []
        self.restart()

    def restart(self):
        self.store.journal.joined = True
        self.conversation = Conversation(self.store, self.signed_out.append)

    def send(self):
        return self.conversation.send(self.client, "working")

    def push(self):
        """The journal goes up, and the reply is lost."""
        self._until(lambda reply: True)

    def meet(self):
        """As the link does, until nothing is left to say."""
        self._until(self.conversation.take)

    def _until(self, is_done):
        for _ in range(MOST_ROUNDS):
            reply = self.send()
            if is_done(reply) and reply.head == self.store.forwarding.head():
                return
        raise AssertionError("The link does not come to rest.")


class Works(ExitStack):
    def __init__(self, url, folder):
        super().__init__()
        self._folder, self.lines = folder, []
        self.plant = self.enter_context(store_in(url, "plant", folder))
        self.url, self._site = self.enter_context(served(self.plant))
        if not self.plant.accounts.all():
            self.plant.accounts.add(QA, PASSWORD, "test")

    def client(self, token):
        settings = PlantSettings(url=self.url, token=token)
        return self.enter_context(closing(PlantClient(settings, Path())))

    def join(self, store):
        line = Line(store, self.client(self.plant.benches.add(store.station, "test")))
        self.lines.append(line)
        return line

    def store(self, name, file=None):
        return self.enter_context(store_in(f"sqlite:///{file or name}.db", name, self._folder))

    def bench(self):
        return self.join(self.store(f"bench-{len(self.lines) + 1}"))

    def add_again(self, line):
        self.plant.benches.revoke(line.store.station, "test")
        line.client = self.client(self.plant.benches.add(line.store.station, "test"))

    def back_up(self):
        """Gives what puts the plant back to this moment."""
        copy = self.store("plant", f"copy-{time.monotonic_ns()}")
        copy.backups.fill_from(self.plant.database, None)

        def put_back():
            self.plant = self._site.store = copy
            return Desk(copy)

        return put_back

    def move(self, name="plant"):
        """To an empty plant, where each bench is added anew."""
        plant = self.store(name, f"new-{time.monotonic_ns()}")
        plant.accounts.add(QA, PASSWORD, "test")
        return self.move_to(plant)

    def move_to(self, plant):
        self.plant = self._site.store = plant
        for line in self.lines:
            line.client = self.client(self.plant.benches.add(line.store.station, "test"))
            line.restart()
        return Desk(self.plant)

    def audits(self):
        stores = (self.plant, *(line.store for line in self.lines))
        return [finding for store in stores for finding in Audit(store).findings()]


class Desk(Office):
    """QA at the plant, on a bench's lot."""

    def __init__(self, store, name="L1"):
        self.store, self.name, self.maker = store, name, QualitySettings()


class Hands(Office):
    """An operator at a bench that has only what it took."""

    def __init__(self, store, name="L1", **labels):
        self.store, self.setups, self.maker = store, Setups(store), QualitySettings()
        self.last_zero = None
        store.documents.add([Rules()], "settings")
        self.begin(name, **labels)

    def part(self, *reading, **changes):
        time.sleep(0.002)  # The journal's times are in milliseconds.
        return super().part(*reading, started_at=now(), **changes)

    def finish(self, parts=3):
        records = [self.part(reading, serial=f"S{n}") for n, reading in enumerate(varied(parts))]
        self.zero(), self.move("closed")
        return records
