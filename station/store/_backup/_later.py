"""The entries since a backup, and the present accounts, in a small SQLite file beside it."""

from pathlib import Path

from sqlalchemy import Connection, select

from station.store._backup._copying import copy_rows, drafted, put_in_place
from station.store._journal._chain import read_heads
from station.store._journal._entry import Head
from station.store._journal._links import LINKS, links_of, losses_in
from station.store._sql._inserts import insert_all
from station.store._sql._schema import as_it_is
from station.store._sql._tables import REVISION, bench_keys, heads, journal, metadata, tokens, users

LATER = ".later"
ACCOUNTS = (users, tokens, bench_keys)
_BATCH = 500


def heads_in(backup: Path) -> list[Head]:
    """Where a backup ends, with its later entries."""
    later = backup.with_suffix(LATER)
    with as_it_is(later if later.exists() else backup) as connection:
        return read_heads(connection)


def copy_later_entries(source: Connection, backup: Path) -> list[str]:
    """Gives what is wrong with the copies. They are kept, so that those after them are too."""
    path, present = backup.with_suffix(LATER), read_heads(source)
    copied = {head.station: head.seq for head in heads_in(backup)}
    if copied == {head.station: head.seq for head in present}:
        return []
    if not path.exists():
        _begin(backup, path)
    with as_it_is(path) as target:
        target.exec_driver_sql("BEGIN IMMEDIATE")
        for head in present:
            new = (journal.c.station == head.station, journal.c.seq > copied.get(head.station, 0))
            query = select(journal).where(*new).execution_options(yield_per=_BATCH)
            for rows in source.execute(query).partitions(_BATCH):
                insert_all(target, journal, rows)
        for table in (heads, *ACCOUNTS):
            target.execute(table.delete())
        copy_rows((heads, *ACCOUNTS), source, target)
        target.commit()
        return _faults(target, source, {x.station: copied.get(x.station, 0) for x in present})


def begin_tables(target: Connection) -> None:
    target.exec_driver_sql("BEGIN")
    metadata.create_all(target, (journal, heads, *ACCOUNTS))
    target.exec_driver_sql("CREATE TABLE alembic_version (version_num TEXT)")
    target.exec_driver_sql("INSERT INTO alembic_version VALUES (?)", (REVISION,))


def _begin(backup: Path, path: Path) -> None:
    """Each chain's first entry says whose file this is, and its last is what the rest follows."""
    with drafted(path) as draft:
        with as_it_is(backup) as source, as_it_is(draft) as target:
            begin_tables(target)
            copy_rows([heads], source, target)
            for head in read_heads(source):
                ends = (journal.c.station == head.station, journal.c.seq.in_((1, head.seq)))
                rows = source.execute(select(journal).where(*ends))
                insert_all(target, journal, rows)
            target.commit()
        put_in_place(draft, path)


def _faults(target: Connection, source: Connection, after: dict[str, int]) -> list[str]:
    losses, faults = losses_in(source), []
    for station, seq in after.items():
        rows = target.execute(LINKS.where(journal.c.station == station, journal.c.seq > seq))
        faults += [link.fault for link in links_of(rows, losses) if link.fault]
    return faults
