"""A plant and benches that follow it, all in this process, with links that a test works by hand."""

import time
from contextlib import ExitStack

from station.audit import Audit
from station.model import QualitySettings, Rules, now
from station.plant._follower import Follower
from station.plant._forwarder import forward
from station.quality import Setups
from station.store import Store
from tests.support.blank import store_in
from tests.support.office import PASSWORD, QA, Office, varied


class Line:
    """One bench's link. `plant` is its way into the plant's database."""

    def __init__(self, store, plant):
        self.store, self.plant, self.signed_out = store, plant, []
        store.forwards = True
        self.restart()

    def restart(self):
        self.follower = Follower(self.store, signed_out=self.signed_out.append)

    def push(self):
        written = self.store.forwarding.head().seq
        while forward(self.store, self.plant) < written:
            pass
        self.plant.forwarding.report("working", written)

    def meet(self):
        """As the link does, until nothing is left to say."""
        self.follower.pull_set_up(self.plant)
        self.push()
        self.follower.pull_decisions(self.plant)
        self.push()


class Works(ExitStack):
    def __init__(self, url, folder):
        super().__init__()
        self._url, self._folder, self.lines = url, folder, []
        self.plant = self.enter_context(Store(url, "plant"))
        self.plant.publishing.announce()
        self.plant.accounts.add(QA, PASSWORD, "test")

    def bench(self):
        name = f"bench-{len(self.lines) + 1}"
        store = self.enter_context(store_in(f"sqlite:///{name}.db", name, self._folder))
        self.lines.append(line := Line(store, self.enter_context(Store(self._url, name))))
        return line

    def back_up(self, new_url):
        """Gives what puts the plant back to this moment."""
        copy = self.enter_context(Store(new_url, "plant"))
        copy.backups.fill_from(self.plant.database, None)

        def put_back():
            self.plant = copy
            for line in self.lines:
                line.plant = self.enter_context(Store(new_url, line.store.station))
            return Desk(copy)

        return put_back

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
