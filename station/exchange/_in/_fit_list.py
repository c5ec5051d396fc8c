"""The housings and journals that shells are to be fitted to."""

from decimal import Decimal
from typing import NamedTuple

from station.exchange._in._pointing import UNTOLD, Pointing
from station.exchange._in._table import read_table


class FitList(NamedTuple):
    """`names` is empty where the table has no column for them."""

    housings: list[Decimal]
    journals: list[Decimal]
    names: list[str]


def read_fit_list(data: bytes, told: Pointing = UNTOLD) -> FitList:
    table = read_table(data, ("housing", "journal"), ("id",), told)
    sizes = table.numbers("housing", "mm"), table.numbers("journal", "mm")
    return FitList(*sizes, table.texts("id") if "id" in table else [])
