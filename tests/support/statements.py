"""SQL is compiled once for all the stores of one process, which has a new store for each test."""

from sqlalchemy import create_engine


class _ByKindOfDatabase(dict):
    """SQLAlchemy's keys begin with the engine's own dialect, so no other engine would find them."""

    def get(self, key, default=None):
        return super().get((key[0].name, *key[1:]), default)

    def __setitem__(self, key, compiled):
        super().__setitem__((key[0].name, *key[1:]), compiled)


_COMPILED = _ByKindOfDatabase()


def engine_that_shares(url, **options):
    return create_engine(url, execution_options={"compiled_cache": _COMPILED}, **options)
