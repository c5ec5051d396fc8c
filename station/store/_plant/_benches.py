"""A plant's benches: their tokens, and what each last said of itself."""

import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from station.model import BenchChange, BenchChanged, InputError, NotFoundError, now, printable, say
from station.store._accounts._tokens import digest
from station.store._journal._chain import Journal
from station.store._plant._wire import BenchReport
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._projections._plant_rows import followers_of, plant_of
from station.store._sql._inserts import upsert
from station.store._sql._tables import bench_keys, benches, followers, heads

# A bench reports every second. That is noted less often, since each note is a write to the disk.
_NOTE_MS, _SILENT_MS = 5_000, 30_000


@dataclass(frozen=True)
class BenchStatus:
    """`conflict_at` is when another journal of its name was last refused."""

    station: str
    has_token: bool
    state: str
    software: str
    seen_at: datetime | None
    backlog: int
    conflict_at: datetime | None
    online: bool


class BenchKeys(NamedTuple):
    """`joined_seq` is the least length of the bench's journal since it first used its token."""

    seal_key: bytes
    joined_seq: int


class Benches:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def add(self, name: str, actor: str, token: str | None = None) -> str:
        """Gives its token, of which only the hash is kept."""
        token = token or f"gauge-bench.{secrets.token_urlsafe(32)}"
        row = {"station": name, "token_hash": digest(token), "seal_key": secrets.token_bytes()}
        if name == self._journal.station:
            raise InputError(say("plants_name", "This is the plant's own name. Choose another."))
        with self._journal.writing() as writer:
            if writer.connection.scalar(select(bench_keys).where(bench_keys.c.station == name)):
                raise InputError(
                    say("token_exists", "{name} has a token already. Revoke it first.", name=name)
                )
            writer.connection.execute(bench_keys.insert(), row)
            writer.append(BenchChanged(name=name, change=BenchChange.ADDED), actor)
        return token

    def revoke(self, name: str, actor: str) -> None:
        """Its lots stay the plant's to judge."""
        name = printable(name)
        with self._journal.writing() as writer:
            ending = bench_keys.delete().where(bench_keys.c.station == name)
            if not writer.connection.execute(ending).rowcount:
                raise NotFoundError(say("unknown_bench", "No bench {name} has a token.", name=name))
            writer.append(BenchChanged(name=name, change=BenchChange.REVOKED), actor)

    def take_over(self) -> None:
        """Benches of release 0.2.0 wrote here unasked. The plant's recalls hold for them too."""
        unknown = select(benches.c.station).except_(select(followers.c.station)).subquery()
        for name in self._database.values(select(unknown)):
            self._journal.append(BenchChanged(name=name, change=BenchChange.FOUND), "station")

    def name_of(self, token: str) -> str | None:
        query = select(bench_keys.c.station).where(bench_keys.c.token_hash == digest(token))
        return self._database.scalar(query)

    def names(self) -> list[str]:
        with self._database.reading() as connection:
            return followers_of(connection, self._journal.station)

    def plant_of(self, bench: str) -> str | None:
        with self._database.reading() as connection:
            return plant_of(connection, bench)

    def hear(self, report: BenchReport) -> BenchKeys:
        """Note that the bench is there."""
        its = bench_keys.c.station == report.station
        last_note = select(benches.c.seen_ms, benches.c.state, bench_keys).where(its)
        [row] = self._database.rows(
            last_note.outerjoin_from(bench_keys, benches, benches.c.station == bench_keys.c.station)
        )
        joined_seq = row.joined_seq
        if joined_seq is None or joined_seq > report.length:
            joined_seq = report.length
            with self._database.writing() as connection:
                connection.execute(bench_keys.update().where(its).values(joined_seq=joined_seq))
        moment = milliseconds(now())
        if row.state != report.state or abs(moment - row.seen_ms) > _NOTE_MS:
            said = {"seq": report.length, "state": report.state, "software": report.software}
            self._note(report.station, seen_ms=moment, **said)
        return BenchKeys(row.seal_key, joined_seq)

    def note_conflict(self, bench: str) -> None:
        """Leaves alone what the rightful bench of this name has said."""
        self._note(bench, conflict_ms=milliseconds(now()))

    def all(self) -> list[BenchStatus]:
        name = followers.c.station
        query = (
            select(name.label("name"), benches, bench_keys.c.token_hash, heads.c.seq.label("held"))
            .outerjoin_from(followers, benches, benches.c.station == name)
            .outerjoin(bench_keys, bench_keys.c.station == name)
            .outerjoin(heads, heads.c.station == name)
            .where(followers.c.plant == self._journal.station)
        )
        silent_before = milliseconds(now()) - _SILENT_MS
        return [
            BenchStatus(
                row.name,
                has_token=bool(row.token_hash),
                state=row.state or "",
                software=row.software or "",
                seen_at=moment_of(row.seen_ms) if row.seen_ms else None,
                backlog=max(0, (row.seq or 0) - (row.held or 0)),
                conflict_at=moment_of(row.conflict_ms) if row.conflict_ms else None,
                online=bool(row.token_hash) and (row.seen_ms or 0) > silent_before,
            )
            for row in self._database.rows(query.order_by(name))
        ]

    def _note(self, bench: str, **said: object) -> None:
        blank = {"station": bench, "seen_ms": 0, "seq": 0, "state": "", "software": ""}
        with self._database.writing() as connection:
            upsert(connection, benches, blank, **said)
