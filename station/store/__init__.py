"""All the SQL: the journal, the tables derived from it, and the queries. Begin with `_store.py`."""

from station.store._accounts._accounts import Holder
from station.store._accounts._tokens import READ_ONLY, IssuedToken
from station.store._backup._backups import is_backup, unpack
from station.store._journal._chain import Head
from station.store._journal._entry import Entry
from station.store._lots._control import Alarm
from station.store._lots._evaluations import WRITE_PAUSE_S, EvaluatedLot
from station.store._lots._lots import LOT_CHANGED, Lot, OvertakenError
from station.store._lots._recalls import RECORDS_PER_ENTRY
from station.store._queries._filter import Filter
from station.store._queries._records import Page, SortedBy, Totals
from station.store._queries._yields import Origin, ShiftTotals
from station.store._replication._forwarding import BenchStatus
from station.store._replication._pulling import Consignment
from station.store._replication._pulling_accounts import pull_accounts
from station.store._setup._drafts import Draft
from station.store._sql._claim import exclusive_file
from station.store._store import Store

__all__ = [
    "LOT_CHANGED",
    "READ_ONLY",
    "RECORDS_PER_ENTRY",
    "WRITE_PAUSE_S",
    "Alarm",
    "BenchStatus",
    "Consignment",
    "Draft",
    "Entry",
    "EvaluatedLot",
    "Filter",
    "Head",
    "Holder",
    "IssuedToken",
    "Lot",
    "Origin",
    "OvertakenError",
    "Page",
    "ShiftTotals",
    "SortedBy",
    "Store",
    "Totals",
    "exclusive_file",
    "is_backup",
    "pull_accounts",
    "unpack",
]
