"""For an audit that makes no table anew: the rows of the later cycles, against their entries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, func, select

from station.model import LotCorrected, Started
from station.store._journal._entry import Entry
from station.store._projections._cycle_rows import stated_by
from station.store._sql._tables import records


class LaterRows:
    def __init__(self, connection: Connection) -> None:
        self._connection, self._begun = connection, 0
        # A record of each lot that is now under another name, and the corrections that were made.
        self._moved: dict[tuple[str, str], str] = {}
        self._renamed: list[tuple[str, str]] = []

    def compare(self, entries: Sequence[Entry], covered: Mapping[str, int]) -> Iterator[str]:
        self._begun += sum(each.kind == Started.kind for each in entries)
        wanted = self._stated([x for x in entries if x.seq > covered.get(x.station, 0)])
        query = select(records).where(records.c.id.in_(wanted))
        for row in self._connection.execute(query).mappings() if wanted else ():
            stated = wanted.pop(record := row["id"])
            if (typed := stated.pop("lot", row["lot"])) != row["lot"]:
                self._moved[typed, row["lot"]] = record
            for name in (name for name, there in stated.items() if row[name] != there):
                yield _differs(record, name, row[name], stated[name])
        yield from (f"Row {record} of records is missing." for record in wanted)

    def conclude(self) -> Iterator[str]:
        for (typed, found), record in self._moved.items():
            if found not in self._names_after(typed):
                yield _differs(record, "lot", found, typed)
        rows = self._connection.scalar(select(func.count()).select_from(records))
        if rows != self._begun:
            yield f"There are {rows} rows of records for {self._begun} cycles. Run a whole audit."

    def _stated(self, entries: Sequence[Entry]) -> dict[str, dict[str, Any]]:
        wanted: dict[str, dict[str, Any]] = defaultdict(dict)
        for entry in entries:
            with suppress(Exception):  # The examiner names one that cannot be read.
                if stated := stated_by(entry):
                    wanted[stated["id"]] |= stated
                elif isinstance(event := entry.event, LotCorrected) and event.name:
                    self._renamed.append((event.lot, event.name))
        return wanted

    def _names_after(self, name: str) -> set[str]:
        names = {name}
        for old, new in self._renamed:
            if old in names:
                names.add(new)
        return names


def _differs(record: str, column: str, here: object, there: object) -> str:
    return f"Row {record} of records has {column} {here!r}; the journal says {there!r}."
