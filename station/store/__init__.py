"""All the SQL: the journal, the tables derived from it, and the queries. Begin with `_store.py`."""

from station.store._accounts._accounts import Holder, require_a_password
from station.store._accounts._tokens import READ_ONLY, IssuedToken
from station.store._backup._backups import BackupStatus
from station.store._backup._folder import DatedBackup, backups_in, surplus
from station.store._backup._later import LATER
from station.store._backup._recovery import recover, set_aside, set_aside_before, unpack
from station.store._backup._sources import extract, is_intact
from station.store._journal._chain import Writer
from station.store._journal._entry import Entry, Head
from station.store._journal._forwarding import MOST_ENTRIES
from station.store._journal._known_head import KnownHead
from station.store._lots._control import Alarm
from station.store._lots._evaluations import WRITE_PAUSE_S, EvaluatedLot
from station.store._lots._lots import LOT_CHANGED, Lot, OvertakenError
from station.store._lots._nonconformances import REPORT_CHANGED
from station.store._lots._recalls import RECORDS_PER_ENTRY
from station.store._lots._traces import Suspicion
from station.store._plant._benches import BenchStatus
from station.store._plant._wire import BenchReport, Bookmark, PlantReply
from station.store._queries._filter import Filter
from station.store._queries._records import Page, SortedBy
from station.store._queries._yields import ShiftTotals
from station.store._setup._drafts import Draft
from station.store._sql._claim import exclusive_file
from station.store._sql._file import LOCKS, SQLITE_HEADER, SQLITES_OWN, DamagedError, make_private
from station.store._store import Store

__all__ = [
    "LATER",
    "LOCKS",
    "LOT_CHANGED",
    "MOST_ENTRIES",
    "READ_ONLY",
    "RECORDS_PER_ENTRY",
    "REPORT_CHANGED",
    "SQLITES_OWN",
    "SQLITE_HEADER",
    "WRITE_PAUSE_S",
    "Alarm",
    "BackupStatus",
    "BenchReport",
    "BenchStatus",
    "Bookmark",
    "DamagedError",
    "DatedBackup",
    "Draft",
    "Entry",
    "EvaluatedLot",
    "Filter",
    "Head",
    "Holder",
    "IssuedToken",
    "KnownHead",
    "Lot",
    "OvertakenError",
    "Page",
    "PlantReply",
    "ShiftTotals",
    "SortedBy",
    "Store",
    "Suspicion",
    "Writer",
    "backups_in",
    "exclusive_file",
    "extract",
    "is_intact",
    "make_private",
    "recover",
    "require_a_password",
    "set_aside",
    "set_aside_before",
    "surplus",
    "unpack",
]
