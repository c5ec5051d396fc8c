"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, Row, Select, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from station.model import InputError, Message, UnavailableError, say
from station.store._sql._file import DatabaseFile, cannot_be_used, damaged

_Query = Select[*tuple[Any, ...]]
PATIENCE_S = 5
# How long PostgreSQL lets a client that has frozen in the middle of a write keep its locks.
FROZEN_S = 30
# Small, because each of a station's ten or so connections fills its own, and the system caches too.
_CACHE_KIB, _BULK_CACHE_KIB = 512, 8192
_SQLITE_DAMAGE, _POSTGRESQL_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB"), ("XX001", "XX002")
_POOLER = say(
    "store_unavailable.pooler",
    "The database's url leads to a pooler such as PgBouncer. Name PostgreSQL itself: the station "
    "needs sessions of its own, and only a few.",
)


def _is_damage(error: BaseException | None) -> bool:
    is_sqlites = getattr(error, "sqlite_errorname", "").startswith(_SQLITE_DAMAGE)
    # A flipped bit in a text, or in the schema.
    is_garbled = str(error).startswith(("Could not decode to UTF-8", "no such column"))
    return is_sqlites or is_garbled or getattr(error, "sqlstate", None) in _POSTGRESQL_DAMAGE


def parse_url(text: str, folder: Path = Path()) -> URL:
    """The address of a database, with a SQLite file taken as relative to the folder."""
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = URL.create("unknown")
    if "@" in f"{url.host}{url.database}" and url.password is not None:
        # The rest of the password would be taken for the host, and be shown in errors.
        raise InputError(say("database_url", "Write an “@” in the database's password as %40."))
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return URL.create("sqlite", database=str((folder / str(url.database)).resolve()))
    raise InputError(
        say(
            "database_url",
            "Write the database's url as sqlite:///station.db or postgresql://user@host/name.",
        )
    )


class Database:
    def __init__(self, url: URL) -> None:
        self.url = url
        self.file = Path(str(url.database)) if url.get_backend_name() == "sqlite" else None
        self.files = DatabaseFile(self.file) if self.file else None
        self.engine = _sqlite(url, self.files) if self.files else _postgresql(url)
        # Why nothing may be written, while another process holds this station's name.
        self.barred: Message | None = None

    @property
    def address(self) -> str:
        """For opening it again, from any folder. It has the password."""
        return (
            f"sqlite:///{self.file}"
            if self.file
            else self.url.render_as_string(hide_password=False)
        )

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    def rows(self, query: _Query, **parameters: object) -> list[Row[*tuple[Any, ...]]]:
        """Run one query in a transaction of its own."""
        with self.reading() as connection:
            return list(connection.execute(query, parameters))

    def values(self, query: _Query) -> list[Any]:
        return [row[0] for row in self.rows(query)]

    def scalar(self, query: _Query) -> Any | None:
        with self.reading() as connection:
            return connection.scalar(query)

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """A long read that sees one moment, whatever is written meanwhile."""
        with self.reading() as connection:
            if not self.file:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Open a write transaction. It is on the disk when the block ends."""
        if self.barred:
            raise UnavailableError(self.barred)
        turn = self.files.turn(PATIENCE_S) if self.files else nullcontext()
        with turn, self._transaction("BEGIN IMMEDIATE") as connection:
            if not self.file:
                limit = f"idle_in_transaction_session_timeout = '{FROZEN_S}s'"
                connection.exec_driver_sql(f"SET LOCAL {limit}")
            self._require_its_file()
            yield connection
            self._require_its_file()

    def _require_its_file(self) -> None:
        if self.files:
            self.files.connected()
            self.files.require_same()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self.errors_explained(), self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def errors_explained(self) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:
            # SQLite's own error quotes a damaged table's name, and Python cannot decode that.
            raise damaged("its schema is not text") from error
        except SQLAlchemyError as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            detail = str(cause).partition("\n")[0]
            if "unsupported startup parameter" in detail:
                raise UnavailableError(_POOLER) from error
            raise (damaged(detail) if _is_damage(cause) else cannot_be_used(detail)) from error

    def close(self) -> None:
        self.engine.dispose()
        if self.files:
            self.files.close()


def forget_pages(connection: Connection) -> None:
    """Have SQLite read the disk again. A page that it remembers may since have been damaged."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA shrink_memory")


@contextmanager
def in_bulk(connection: Connection) -> Iterator[None]:
    """Enlarge SQLite's cache while whole tables are written, so that their indexes fit in it."""
    if connection.dialect.name != "sqlite":
        yield
        return
    connection.exec_driver_sql(f"PRAGMA cache_size = -{_BULK_CACHE_KIB}")
    yield
    connection.exec_driver_sql(f"PRAGMA cache_size = -{_CACHE_KIB}")


def _sqlite(url: URL, file: DatabaseFile) -> Engine:
    engine = create_engine(
        url, connect_args={"timeout": PATIENCE_S}, max_overflow=-1, hide_parameters=True
    )

    event.listen(engine, "do_connect", lambda *_: file.open())

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # We say BEGIN ourselves: sqlite3 would leave reads and DDL outside the transaction.
        connection.isolation_level = None
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        except (sqlite3.Error, UnicodeDecodeError):
            connection.close()
            raise

    return engine


def _postgresql(url: URL) -> Engine:
    patience_ms = PATIENCE_S * 1000
    settings = {
        "lock_timeout": patience_ms,
        "synchronous_commit": "on",
        # As on a solid-state disk. Otherwise a filter that matches nothing reads the whole table.
        "random_page_cost": 1.1,
        # Otherwise the server would keep a session's locks for two hours after our power was cut.
        "tcp_keepalives_idle": PATIENCE_S,
        "tcp_keepalives_interval": 1,
        "tcp_user_timeout": FROZEN_S * 1000,
    }
    options = list(url.normalized_query.get("options", ()))
    options += [f"-c {key}={value}" for key, value in settings.items()]
    arguments = {
        "connect_timeout": PATIENCE_S,
        "tcp_user_timeout": 2 * patience_ms,
        "keepalives_idle": PATIENCE_S,
        "keepalives_interval": 1,
        # A plan made for one filter's values may be hopeless for the next one's.
        "prepare_threshold": None,
        "client_encoding": "utf8",
        "options": " ".join(options),
    }
    return create_engine(
        url, connect_args=arguments, pool_pre_ping=True, max_overflow=-1, hide_parameters=True
    )
