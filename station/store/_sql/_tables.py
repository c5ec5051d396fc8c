"""The tables. The journal is the truth; the derived ones only make it quick to search.

A query that adds "" or 0 to a column does so to keep the planner off that column's index.
"""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    select,
    text,
)

REVISION = "0011"

metadata = MetaData()
# Only a plain INTEGER key is SQLite's row id.
_NUMBER = BigInteger().with_variant(Integer(), "sqlite")
_NO_PASS = "outcome <> 'pass' OR outcome IS NULL"
# The indexes of `records`. Two common values may seldom occur together, so the usual pairs have an
# index too. Where a condition is given, PostgreSQL indexes only the rows that meet it.
_SEARCHED_BY: dict[tuple[str, ...], str | None] = {
    **{(name,): None for name in ("part", "lot", "station", "tooling", "operator")},
    ("recipe", "kind"): None,
    ("recipe", "operator"): None,
    ("kind",): "kind <> 'part'",
    ("outcome",): _NO_PASS,
    ("recipe", "outcome"): _NO_PASS,
    ("operator", "outcome"): _NO_PASS,
}


def _in_order(table: str, columns: tuple[str, ...], where: str | None) -> Index:
    condition = text(where) if where else None
    return Index("_".join((table, *columns)), *columns, "number", postgresql_where=condition)


def _partial(name: str, *columns: str, where: str, unique: bool = False) -> Index:
    # SQLite uses such an index only for a query that spells the condition as it does.
    spelled = where if " " in where else f"{where} = 1"
    return Index(
        name, *columns, unique=unique, sqlite_where=text(spelled), postgresql_where=text(where)
    )


def _key(name: str) -> Column[int]:
    return Column(name, _NUMBER, primary_key=True, autoincrement=False)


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
    _in_order("journal", ("kind",), "kind NOT IN ('started', 'finished')"),
)
WITHOUT_EVIDENCE = select(*(column for column in journal.c if column.name != "evidence"))

documents = Table(
    "documents",
    metadata,
    Column("station", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("entry", BigInteger, nullable=False),
)

# `number` and `finish` are the journal entries that began and ended the cycle. `part` is the serial
# number's identity, `value` the first characteristic, and `marks` the flags and the reasons' codes.
records = Table(
    "records",
    metadata,
    _key("number"),
    *(Column(name, BigInteger, nullable=False) for name in ("started_ms", "job")),
    Column("finish", BigInteger),
    Column("value", Double),
    *(Column(name, Integer, nullable=False) for name in ("attempt", "offset_min")),
    Column("strokes", Integer, nullable=False, server_default="1"),
    *(Column(name, Boolean, nullable=False) for name in ("suspect", "counts")),
    *(
        Column(name, Text, nullable=False)
        for name in ("id", "station", "kind", "lot", "recipe", "operator")
    ),
    *(
        Column(name, Text)
        for name in ("tooling", "serial", "part", "zero", "key", "outcome", "marks", "decision")
    ),
    Column("grade", Text),
    *(Column(name, Double) for name in ("room_below", "room_above")),
    Index("records_id", "id", unique=True),
    *(_in_order("records", columns, where) for columns, where in _SEARCHED_BY.items()),
    _partial("records_suspect", "number", where="suspect"),
    _partial("records_decision", "decision", "number", where="decision IS NOT NULL"),
    _partial("records_key", "station", "key", where="key IS NOT NULL", unique=True),
)

# `chain` is the first of the zeros that check one another. Only a usable zero has readings, and
# only one from release 0.3 on has a bias.
zeros = Table(
    "zeros",
    metadata,
    _key("number"),
    Column("chain", BigInteger, nullable=False),
    Column("unbroken", Boolean, nullable=False),
    Column("readings", Text),
    *(Column(name, Double) for name in ("drift_limit", "bias_low", "bias_high")),
    Index("zeros_chain", "chain"),
)

# Each different job, under the entry that first had it.
jobs = Table(
    "jobs",
    metadata,
    _key("entry"),
    Column("lot", BigInteger, nullable=False),
    *(Column(name, Text, nullable=False) for name in ("station", "recipe", "content")),
    Column("tooling", Text),
    Column("tooling_version", Integer),
    Index("jobs_lot", "lot"),
    Index("jobs_recipe", "station", "recipe", "entry"),
    Index("jobs_tooling", "station", "tooling"),
)

# The devices of each job, and its check standard.
job_devices = Table(
    "job_devices",
    metadata,
    Column("device", Text, primary_key=True),
    Column("job", BigInteger, primary_key=True),
    Column("version", Integer, nullable=False),
)

# The later entries that speak of a record, or of a lot.
mentions = Table(
    "mentions",
    metadata,
    Column("record", Text, primary_key=True),
    Column("entry", BigInteger, primary_key=True),
)

# `first` is the entry that opened the lot. The `KEPT` columns cache its evaluation, and say how old
# that is: see `Lot` and `Stale`. An audit does not compare them with the replay.
KEPT = {"kept": True}
lots = Table(
    "lots",
    metadata,
    _key("first"),
    *(
        Column(name, Text, nullable=False)
        for name in ("name", "station", "state", "recipe", "opened_at")
    ),
    Column("ever_released", Boolean, nullable=False),
    *(Column(name, BigInteger, nullable=False, info=KEPT) for name in ("changed", "shaken")),
    *(Column(name, Integer, nullable=False, info=KEPT) for name in ("stale", "findings")),
    *(Column(name, Text, info=KEPT) for name in ("summary", "words", "certificates", "current")),
    Index("lots_name", "name", "station", unique=True),
    _partial("lots_stale", "stale", where="stale > 0"),
    _partial("lots_findings", "first", where="findings > 0"),
)

# Cached from a lot's evaluation. A record that simply passed has no row.
dispositions = Table(
    "fates",
    metadata,
    _key("record"),
    Column("lot", BigInteger, nullable=False),
    Column("fate", Text),
    *(Column(name, Boolean, nullable=False) for name in ("pending", "suspect")),
    Column("first", Boolean),
    Index("fates_lot", "lot"),
    *(_partial(f"fates_{name}", "record", where=name) for name in ("pending", "suspect")),
)

# Cached from it too, so that an overview of a year reads no record. See `totals.TimeBucket`.
time_buckets = Table(
    "spells",
    metadata,
    Column("job", BigInteger, primary_key=True),
    Column("quarter", BigInteger, primary_key=True),
    *(Column(name, Integer, nullable=False) for name in ("minute", "parts", "passed")),
    *(
        Column(name, Double, nullable=False)
        for name in ("total", "opening", "closing", "sigmas", "freedom")
    ),
    Column("previous", Double),
    *(Column(name, Integer, nullable=False, server_default="0") for name in ("new", "new_passed")),
    sqlite_with_rowid=False,
)

# And each job's trace values, with QA's corrections. `folded` is the same however it was typed.
job_traces = Table(
    "job_traces",
    metadata,
    Column("job", BigInteger, primary_key=True),
    Column("name", Text, primary_key=True),
    *(Column(name, Text, nullable=False) for name in ("value", "folded")),
    Index("job_traces_folded", "folded"),
)

alarms = Table(
    "alarms",
    metadata,
    _key("entry"),
    Column("id", Text, nullable=False),
    Column("station", Text, nullable=False),
    Column("recipe", Text, nullable=False),
    Column("record", Text, nullable=False),
    Column("answer", BigInteger),
    Index("alarms_answer", "answer"),
)

# The last entry on each lot's work order, unless that withdrew it.
orders = Table(
    "orders",
    metadata,
    *(Column(name, Text, primary_key=True) for name in ("station", "lot")),
    Column("entry", BigInteger, nullable=False),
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

# A plant's benches, each with the entry from which on the plant judges its lots.
followers = Table(
    "followers",
    metadata,
    Column("station", Text, primary_key=True),
    Column("plant", Text, nullable=False),
    Column("since", BigInteger, nullable=False),
)

# Their copies of the plant's entries. `source` is the hash there, and `version` the number there.
taken = Table(
    "taken",
    metadata,
    _key("entry"),
    *(Column(name, Text, nullable=False) for name in ("station", "source", "kind")),
    Column("shelf", Text),
    Column("name", Text),
    Column("version", Integer),
    Index("taken_subject", "station", "shelf", "name"),
    Index("taken_source", "source"),
)

# In a plant's database: what was decided there about a bench's lots.
handed = Table(
    "handed",
    metadata,
    Column("station", Text, primary_key=True),
    Column("entry", BigInteger, primary_key=True),
    *(Column(name, Text, nullable=False) for name in ("source", "kind")),
    Column("at_ms", BigInteger, nullable=False),
    Index("handed_source", "source"),
)

DERIVED = (
    *(documents, records, zeros, jobs, job_devices, days, mentions, lots, alarms, orders),
    *(followers, taken, handed),
)
OF_EVALUATIONS = (dispositions, time_buckets, job_traces)

# How far the journal has been sent on, for each destination; and how far a restore went.
cursors = Table(
    "cursors",
    metadata,
    Column("name", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),
)

# In a plant's database: what each bench last said of itself.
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

# The benches that have a token. See `BenchKeys` and `seal_of`.
bench_keys = Table(
    "bench_keys",
    metadata,
    Column("station", Text, primary_key=True),
    Column("token_hash", Text, nullable=False),
    Column("seal_key", LargeBinary, nullable=False),
    Column("joined_seq", BigInteger),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("active", Boolean, nullable=False),
    Column("full_name", Text),
    Column("title", Text),
    Column("pin_hash", Text),
    Column("badge_hash", Text),
    Column("from_plant", Boolean),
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
