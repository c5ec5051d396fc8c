"""The one way in to a station's database."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import Self

from sqlalchemy.exc import SQLAlchemyError

from station.model import ConflictError, now, say
from station.store._accounts._accounts import Accounts
from station.store._backup._backups import Backups
from station.store._journal._chain import Clock, Journal
from station.store._journal._cycles import Cycles
from station.store._journal._damage import Damage
from station.store._journal._forwarding import Forwarding
from station.store._journal._known_head import KnownHead, name_of_journal
from station.store._journal._verification import Covered, Examiner, verify
from station.store._lots._control import Control
from station.store._lots._evaluations import Evaluations
from station.store._lots._filed import Filed
from station.store._lots._lots import Lot, Lots
from station.store._lots._nonconformances import Nonconformances
from station.store._lots._orders import Orders
from station.store._lots._proof import departures_from_journal
from station.store._lots._recalls import Recalls
from station.store._lots._rules_version import take_up_our_rules
from station.store._lots._traces import Traces
from station.store._plant._benches import Benches
from station.store._plant._following import Following
from station.store._plant._hub import Hub
from station.store._queries._certificates import Certificates
from station.store._queries._records import Records
from station.store._queries._studies import Studies
from station.store._queries._trail import Trail
from station.store._queries._yields import Yields
from station.store._setup._documents import Documents
from station.store._setup._drafts import Drafts
from station.store._setup._pictures import Pictures
from station.store._setup._tool_papers import ToolPapers
from station.store._sql._claim import claimed
from station.store._sql._database import Database, forget_pages, parse_url
from station.store._sql._schema import known_revision


class Store:
    """Blocking and thread-safe. Any call may raise UnavailableError."""

    def __init__(
        self,
        url: str,
        station: str,
        folder: Path = Path(),
        clock: Clock = now,
        head_file: Path | None = None,
    ) -> None:
        """With a `head_file`, the journal is held to its known head, and `station` is a label."""
        self.clock = clock
        self.database = Database(parse_url(url, folder))
        known = KnownHead(head_file) if head_file else None
        self.label = station
        # The name that the journal began under. Records, lots and the plant go by it for good.
        self.station = station = (
            name_of_journal(self.database, known, station) if known else station
        )
        self.journal = Journal(self.database, station, clock, known)
        self.damage = Damage(self.journal)
        self.documents = Documents(self.journal)
        self.pictures = Pictures(self.journal)
        self.cycles = Cycles(self.journal, self.damage)
        self.records = Records(self.database)
        self.lots = Lots(self.journal)
        self.evaluations = Evaluations(self.journal, self.lots)
        self.traces = Traces(self.database, self.lots)
        self.nonconformances = Nonconformances(self.journal)
        self.orders = Orders(self.journal)
        self.filed = Filed(self.journal, self.lots)
        self.tool_papers = ToolPapers(self.journal)
        self.yields = Yields(self.database)
        self.certificates = Certificates(self.journal)
        self.recalls = Recalls(self.journal)
        self.control = Control(self.journal)
        self.studies = Studies(self.journal, self.records)
        self.trail = Trail(self.database)
        self.forwarding = Forwarding(self.journal)
        self.drafts = Drafts(self.journal, self.documents)
        self.benches = Benches(self.journal)
        self.hub = Hub(self.journal, self.benches)
        self.following = Following(self.journal)
        self.backups = Backups(self.journal, self.damage, folder / "backups")
        self.accounts = Accounts(self.journal)

    @property
    def joined(self) -> bool:
        return self.journal.joined

    def __enter__(self) -> Self:
        try:
            self.journal.require_whole()
            self.backups.bring_up_to_date()
            take_up_our_rules(self.database)
            head = self.journal.head_of(self.station) if self.journal.known else None
            if self.journal.known and head:
                self.journal.known.advance(head)
        except BaseException:
            self.database.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def __reduce__(self) -> tuple[type["Store"], tuple[object, ...]]:
        """Another process gets a store of its own on the same database."""
        known = self.journal.known
        return Store, (
            self.database.address,
            self.station,
            Path(),
            now,
            known.path if known else None,
        )

    def examine(self) -> str:
        """Test that the database can be written, without creating or migrating it."""
        file = self.database.file
        self.journal.require_whole()
        if file and not file.exists() and os.access(file.parent, os.W_OK):
            return f"{file} will be made at the first start."
        with closing(self.database):
            revision = known_revision(self.database)
            with self.database.writing():
                return f"It answers, with format {revision}." if revision else "It is empty so far."

    def require_true_to_journal(self, lot: Lot) -> None:
        """Refuses a lot whose entries or rows are damaged, and tells QA."""
        self.journal.require_whole()
        with self.database.snapshot() as connection:
            forget_pages(connection)
            try:
                findings = list(departures_from_journal(connection, lot, self.station))
            except SQLAlchemyError:
                raise
            except Exception as error:  # An altered entry can break anything that reads it.
                findings = [f"Lot {lot.name} cannot be worked out ({type(error).__name__})."]
        if findings:
            self.damage.report(findings)
            problem = say(
                "records_damaged",
                "The lot does not agree with the journal, so it cannot be released. Tell the "
                "administrator: {what}",
                what=findings[0],
            )
            raise ConflictError(problem)

    def claimed(self) -> AbstractContextManager[None]:
        return claimed(self.database, self.station)

    def verify(
        self,
        advance: Callable[[], None],
        examine: Examiner = lambda _: (),
        covered: Covered | None = None,
    ) -> Iterator[str]:
        with self.database.snapshot() as connection:
            yield from verify(connection, advance, examine, covered or {})
