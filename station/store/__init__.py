"""Tables, the journal and queries: all the SQL."""

from station.store._claim import exclusive_file
from station.store._control import Alarm
from station.store._entry import Entry
from station.store._journal import Head
from station.store._lots import Lot, Tally
from station.store._records import Filter, Page
from station.store._store import Store
from station.store._studies import StoredStudy

__all__ = [
    "Alarm",
    "Entry",
    "Filter",
    "Head",
    "Lot",
    "Page",
    "Store",
    "StoredStudy",
    "Tally",
    "exclusive_file",
]
