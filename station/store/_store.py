"""The one way in to a station's database."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Self

from station.store._accounts import Accounts
from station.store._claim import claimed
from station.store._cycles import Cycles
from station.store._database import Database, parse_url
from station.store._documents import Documents
from station.store._journal import Journal
from station.store._records import Records
from station.store._schema import migrate
from station.store._verification import Examiner, verify


class Store:
    """Blocking and thread-safe. Any call may raise UnavailableError."""

    def __init__(self, url: str, station: str, folder: Path = Path()) -> None:
        self.station = station
        self.database = Database(parse_url(url, folder))
        self.journal = Journal(self.database, station)
        self.documents = Documents(self.journal)
        self.cycles = Cycles(self.journal)
        self.records = Records(self.database)
        self.accounts = Accounts(self.journal)

    def __enter__(self) -> Self:
        try:
            migrate(self.database)
        except BaseException:
            self.database.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def claimed(self) -> AbstractContextManager[None]:
        return claimed(self.database, self.station)

    def verify(self, examine: Examiner) -> Iterator[str]:
        return verify(self.database, examine)
