"""The one way in to a station's database."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import Self

from station.lots import EVALUATION_VERSION
from station.model import InputError, now, say
from station.store._accounts._accounts import Accounts
from station.store._backup._backups import Backups
from station.store._journal._chain import Clock, Journal
from station.store._journal._cycles import Cycles
from station.store._journal._verification import Covered, Examiner, verify
from station.store._lots._control import Control
from station.store._lots._evaluations import Evaluations
from station.store._lots._lots import Lots
from station.store._lots._recalls import Recalls
from station.store._lots._rules_version import rules_version, take_up_our_rules
from station.store._queries._certificates import Certificates
from station.store._queries._records import Records
from station.store._queries._studies import Studies
from station.store._queries._trail import Trail
from station.store._queries._yields import Yields
from station.store._replication._forwarding import Forwarding
from station.store._replication._publishing import Publishing
from station.store._replication._pulling import Pulling
from station.store._replication._pulling_lots import PullingLots
from station.store._setup._documents import Documents
from station.store._setup._drafts import Drafts
from station.store._setup._pictures import Pictures
from station.store._sql._claim import claimed
from station.store._sql._database import Database, parse_url
from station.store._sql._schema import known_revision, migrate
from station.store._sql._tables import REVISION


class Store:
    """Blocking and thread-safe. Any call may raise UnavailableError."""

    def __init__(self, url: str, station: str, folder: Path = Path(), clock: Clock = now) -> None:
        self.station = station
        self.clock = clock
        self.database = Database(parse_url(url, folder))
        self.journal = Journal(self.database, station, clock)
        self.documents = Documents(self.journal)
        self.pictures = Pictures(self.journal)
        self.cycles = Cycles(self.journal)
        self.records = Records(self.database)
        self.lots = Lots(self.journal)
        self.evaluations = Evaluations(self.journal, self.lots)
        self.yields = Yields(self.database)
        self.certificates = Certificates(self.journal)
        self.recalls = Recalls(self.journal)
        self.control = Control(self.journal)
        self.studies = Studies(self.journal, self.records)
        self.trail = Trail(self.database)
        self.forwarding = Forwarding(self.journal)
        self.drafts = Drafts(self.journal, self.documents)
        self.publishing = Publishing(self.journal)
        self.pulling = Pulling(self.journal)
        self.pulling_lots = PullingLots(self.journal, self.forwarding)
        # Set where the journal goes to a plant database: QA then decides there, not here.
        self.forwards = False
        self.backups = Backups(self.database, station, folder / "backups")
        self.accounts = Accounts(self.journal)

    def __enter__(self) -> Self:
        try:
            self.backups.bring_up_to_date()
            take_up_our_rules(self.database)
        except BaseException:
            self.database.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def __reduce__(self) -> tuple[type["Store"], tuple[str, str]]:
        """Another process gets a store of its own on the same database."""
        file, url = self.database.file, self.database.url
        address = f"sqlite:///{file}" if file else url.render_as_string(hide_password=False)
        return Store, (address, self.station)

    def examine(self) -> str:
        """Test that the database can be written, without creating or migrating it."""
        file = self.database.file
        if file and not file.exists() and os.access(file.parent, os.W_OK):
            return f"{file} will be made at the first start."
        with closing(self.database):
            revision = known_revision(self.database)
            with self.database.writing():
                return f"It answers, with format {revision}." if revision else "It is empty so far."

    def join(self) -> None:
        """Prepare to use a plant's database, which must be empty or already in our format."""
        found = known_revision(self.database)
        if found is None:
            migrate(self.database)
        elif found != REVISION or rules_version(self.database) not in (None, EVALUATION_VERSION):
            raise InputError(
                say(
                    "plant_older",
                    "The plant database has an older format. Upgrade the plant's service first.",
                )
            )

    def claimed(self) -> AbstractContextManager[None]:
        return claimed(self.database, self.station)

    def verify(
        self,
        advance: Callable[[], None],
        examine: Examiner = lambda _: (),
        covered: Covered | None = None,
    ) -> Iterator[str]:
        return verify(self.database, advance, examine, covered or {})
