"""Compares the later cycles' rows with their entries, for an audit that rebuilds no table."""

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
        self._connection = connection
        self._begun = 0
        # One record for each pair of a lot's name in the journal and another name in the table.
        self._moved: dict[tuple[str, str], str] = {}
        self._renamed: list[tuple[str, str]] = []
        # Serial numbers unlike those of their cycles' starts. A cycle's end may yet say why.
        self._renumbered: dict[str, str] = {}

    def compare(self, entries: Sequence[Entry], covered: Mapping[str, int]) -> Iterator[str]:
        self._begun += sum(entry.kind == Started.kind for entry in entries)
        later = [entry for entry in entries if entry.seq > covered.get(entry.station, 0)]
        wanted = self._stated(later)
        if not wanted:
            return
        query = select(records).where(records.c.id.in_(wanted))
        for row in self._connection.execute(query).mappings():
            stated = wanted.pop(row["id"])
            typed = stated.pop("lot", row["lot"])
            if typed != row["lot"]:
                self._moved[typed, row["lot"]] = row["id"]
            if "serial" in stated:
                self._renumbered.pop(row["id"], None)
            for column, value in stated.items():
                if row[column] == value:
                    continue
                difference = _differs(row["id"], column, row[column], value)
                if column in ("serial", "part") and "finish" not in stated:
                    self._renumbered[row["id"]] = difference
                else:
                    yield difference
        yield from (f"Row {record} of records is missing." for record in wanted)

    def conclude(self) -> Iterator[str]:
        yield from self._renumbered.values()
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
                stated = stated_by(entry)
                if stated:
                    wanted[stated["id"]] |= stated
                elif isinstance(entry.event, LotCorrected) and entry.event.name:
                    self._renamed.append((entry.event.lot, entry.event.name))
        return wanted

    def _names_after(self, name: str) -> set[str]:
        names = {name}
        for old, new in self._renamed:
            if old in names:
                names.add(new)
        return names


def _differs(record: str, column: str, here: object, there: object) -> str:
    return f"Row {record} of records has {column} {here!r}; the journal says {there!r}."
