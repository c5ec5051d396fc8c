"""Engines for the tests' own process, which has a new store for each test.

SQL is compiled once for all of them, and SQLite does not wait for the disk.
"""

from sqlalchemy import create_engine, event


class _ByKindOfDatabase(dict):
    """SQLAlchemy's keys begin with the engine's own dialect, so no other engine would find them."""

    def get(self, key, default=None):
        return super().get((key[0].name, *key[1:]), default)

    def __setitem__(self, key, compiled):
        super().__setitem__((key[0].name, *key[1:]), compiled)


_COMPILED = _ByKindOfDatabase()


def engine_that_shares(url, **options):
    engine = create_engine(url, execution_options={"compiled_cache": _COMPILED}, **options)
    if engine.name == "sqlite":
        event.listen(engine, "checkout", _do_not_wait_for_the_disk)
    return engine


def _do_not_wait_for_the_disk(connection, record, _):
    """That guards only against a power cut. At checkout, to come after the store's setting."""
    if "unsynced" not in record.info:
        record.info["unsynced"] = True
        connection.execute("PRAGMA synchronous = OFF")
