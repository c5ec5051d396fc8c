"""Tables, the journal and queries: all the SQL."""

from station.store._accounts import Holder
from station.store._backup import is_backup, unpack
from station.store._claim import exclusive_file
from station.store._control import Alarm
from station.store._drafts import Draft
from station.store._entry import Entry
from station.store._filter import Filter
from station.store._forwarding import BenchStatus
from station.store._journal import Head
from station.store._lots import LOT_CHANGED, Lot, OvertakenError
from station.store._recalls import RECORDS_PER_ENTRY
from station.store._records import MOST_TOTALLED, Page, SortedBy, Totals
from station.store._standings import BREATH_S, Reviewed
from station.store._store import Store
from station.store._taking import Clash, Consignment
from station.store._taking_accounts import take_accounts
from station.store._tokens import READ_ONLY, IssuedToken
from station.store._yields import Origin, Stint

__all__ = [
    "BREATH_S",
    "LOT_CHANGED",
    "MOST_TOTALLED",
    "READ_ONLY",
    "RECORDS_PER_ENTRY",
    "Alarm",
    "BenchStatus",
    "Clash",
    "Consignment",
    "Draft",
    "Entry",
    "Filter",
    "Head",
    "Holder",
    "IssuedToken",
    "Lot",
    "Origin",
    "OvertakenError",
    "Page",
    "Reviewed",
    "SortedBy",
    "Stint",
    "Store",
    "Totals",
    "exclusive_file",
    "is_backup",
    "take_accounts",
    "unpack",
]
