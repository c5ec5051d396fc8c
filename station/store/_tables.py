"""The tables. The journal is the truth; the derived ones only make it quick to search."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

REVISION = "0001"

metadata = MetaData()
# Only a plain INTEGER key is SQLite's row id.
_NUMBER = BigInteger().with_variant(Integer(), "sqlite")
_KEYED, _DECIDED = text("key IS NOT NULL"), text("decision IS NOT NULL")
# Two common values may seldom occur together, so the usual combinations have indexes too.
_SEARCHED_BY = (
    *((name,) for name in ("serial", "lot", "station", "kind", "tooling", "operator", "outcome")),
    ("recipe", "kind"),
    ("recipe", "operator"),
    ("recipe", "outcome"),
    ("operator", "outcome"),
)

heads = Table(
    "heads",
    metadata,
    Column("station", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),
    Column("hash", LargeBinary, nullable=False),
)

journal = Table(
    "journal",
    metadata,
    Column("number", _NUMBER, primary_key=True),
    Column("seq", BigInteger, nullable=False),
    Column("station", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("at", Text, nullable=False),
    Column("actor", Text, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Column("body", LargeBinary, nullable=False),
    Column("evidence", LargeBinary),
    Index("journal_chain", "station", "seq", unique=True),
    Index("journal_kind", "kind", "number"),
)

documents = Table(
    "documents",
    metadata,
    Column("station", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("entry", BigInteger, nullable=False),
)

# `number` and `finish` are the journal entries that began and ended the cycle.
records = Table(
    "records",
    metadata,
    Column("number", _NUMBER, primary_key=True, autoincrement=False),
    Column("id", Text, nullable=False),
    Column("station", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("lot", Text, nullable=False),
    Column("recipe", Text, nullable=False),
    Column("operator", Text, nullable=False),
    Column("tooling", Text),
    Column("serial", Text),
    Column("zero", Text),
    Column("key", Text),
    Column("outcome", Text),
    Column("started_ms", BigInteger, nullable=False),
    Column("finish", BigInteger),
    Column("decision", Text),
    Column("attempt", Integer, nullable=False),
    *(Column(name, Boolean, nullable=False) for name in ("suspect", "counts", "pending", "doubt")),
    Index("records_id", "id", unique=True),
    *(Index(f"records_{'_'.join(names)}", *names, "number") for names in _SEARCHED_BY),
    *(
        Index(
            f"records_{name}",
            "kind",
            "number",
            sqlite_where=text(f"{name} = 1"),
            postgresql_where=text(name),
        )
        for name in ("suspect", "pending")
    ),
    Index(
        "records_decision", "decision", "number", sqlite_where=_DECIDED, postgresql_where=_DECIDED
    ),
    Index(
        "records_key", "station", "key", unique=True, sqlite_where=_KEYED, postgresql_where=_KEYED
    ),
)

# The later entries that speak of a record, or of a lot.
mentions = Table(
    "mentions",
    metadata,
    Column("record", Text, primary_key=True),
    Column("entry", BigInteger, primary_key=True),
)

# `first` is the entry of its first cycle.
lots = Table(
    "lots",
    metadata,
    Column("name", Text, primary_key=True),
    Column("station", Text, primary_key=True),
    Column("state", Text, nullable=False),
    Column("ever_released", Boolean, nullable=False),
    Column("first", BigInteger, nullable=False),
    Index("lots_first", "first"),
)

alarms = Table(
    "alarms",
    metadata,
    Column("entry", _NUMBER, primary_key=True, autoincrement=False),
    Column("id", Text, nullable=False),
    Column("station", Text, nullable=False),
    Column("recipe", Text, nullable=False),
    Column("record", Text, nullable=False),
    Column("answer", BigInteger),
    Index("alarms_answer", "answer"),
)

# The records begun on each day (UTC) lie between these numbers, wherever the clock has been.
days = Table(
    "days",
    metadata,
    Column("day", Integer, primary_key=True),
    Column("station", Text, primary_key=True),
    Column("first", BigInteger, nullable=False),
    Column("last", BigInteger, nullable=False),
)

DERIVED = (documents, records, days, mentions, lots, alarms)

# How far the journal has been sent on, for each destination.
cursors = Table(
    "cursors",
    metadata,
    Column("name", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),
)

# In a plant's database: what each forwarding bench last said of itself.
benches = Table(
    "benches",
    metadata,
    Column("station", Text, primary_key=True),
    Column("seen_ms", BigInteger, nullable=False),
    Column("seq", BigInteger, nullable=False),
    Column("state", Text, nullable=False),
    Column("software", Text, nullable=False),
    Column("conflict_ms", BigInteger),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("active", Boolean, nullable=False),
)

tokens = Table(
    "tokens",
    metadata,
    Column("name", Text, primary_key=True),
    Column("token_hash", Text, nullable=False),
    Column("issued_ms", BigInteger, nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("user_name", Text, nullable=False),
    Column("expires_ms", BigInteger, nullable=False),
)
