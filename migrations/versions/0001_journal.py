"""The journal, the tables derived from it, and accounts."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

NUMBER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

# A busy bench's year of records, and how many of them share one value of each index.
YEAR = 2_000_000
RECORDS_FOR_EACH = {
    ("serial",): 2,
    ("lot",): 1000,
    ("station",): 2_000_000,
    ("kind",): 1_000_000,
    ("recipe", "kind"): 100_000,
    ("tooling",): 120_000,
    ("operator",): 200_000,
    ("outcome",): 400_000,
    ("recipe", "operator"): 30_000,
    ("recipe", "outcome"): 20_000,
    ("operator", "outcome"): 40_000,
}


def upgrade() -> None:
    _journal()
    _append_only()
    _derived()
    _record_indexes()
    _quality()
    _plant()
    _accounts()


def _required(kind: sa.types.TypeEngine[object] | type, *names: str) -> list[sa.Column[object]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _journal() -> None:
    op.create_table(
        "heads",
        sa.Column("station", sa.Text, primary_key=True),
        *_required(sa.BigInteger, "seq"),
        *_required(sa.LargeBinary, "hash"),
    )
    op.create_table(
        "journal",
        sa.Column("number", NUMBER, primary_key=True),
        *_required(sa.BigInteger, "seq"),
        *_required(sa.Text, "station", "kind", "at", "actor"),
        *_required(sa.LargeBinary, "hash", "body"),
        sa.Column("evidence", sa.LargeBinary),
    )
    op.create_index("journal_chain", "journal", ["station", "seq"], unique=True)
    op.create_index("journal_kind", "journal", ["kind", "number"])


def _append_only() -> None:
    refusal = "'the journal is append-only'"
    if op.get_bind().dialect.name == "sqlite":
        for change in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER journal_no_{change} BEFORE {change} ON journal "
                f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
            )
        return
    op.execute(
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION {refusal}; END $$"
    )
    op.execute(
        "CREATE TRIGGER journal_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON journal "
        "EXECUTE FUNCTION refuse_change()"
    )


def _derived() -> None:
    op.create_table(
        "documents",
        *_required(sa.Text, "station", "kind", "name"),
        *_required(sa.Integer, "version"),
        *_required(sa.BigInteger, "entry"),
        sa.PrimaryKeyConstraint("station", "kind", "name", "version"),
    )
    op.create_table(
        "records",
        sa.Column("number", NUMBER, primary_key=True, autoincrement=False),
        *_required(sa.Text, "id", "station", "kind", "lot", "recipe", "operator"),
        *(sa.Column(name, sa.Text) for name in ("tooling", "serial", "zero", "key", "outcome")),
        *_required(sa.BigInteger, "started_ms"),
        sa.Column("finish", sa.BigInteger),
        sa.Column("decision", sa.Text),
        *_required(sa.Integer, "attempt"),
        *_required(sa.Boolean, "suspect", "counts", "pending", "doubt"),
    )
    op.create_table(
        "days",
        *_required(sa.Integer, "day"),
        *_required(sa.Text, "station"),
        *_required(sa.BigInteger, "first", "last"),
        sa.PrimaryKeyConstraint("day", "station"),
    )
    op.create_table(
        "mentions",
        *_required(sa.Text, "record"),
        *_required(sa.BigInteger, "entry"),
        sa.PrimaryKeyConstraint("record", "entry"),
    )


def _record_indexes() -> None:
    op.create_index("records_id", "records", ["id"], unique=True)
    for names in RECORDS_FOR_EACH:
        op.create_index(f"records_{'_'.join(names)}", "records", [*names, "number"])
    for name in ("suspect", "pending"):
        _partial_index(name, ["kind", "number"], name, on_sqlite=f"{name} = 1")
    _partial_index("decision", ["decision", "number"], "decision IS NOT NULL")
    _partial_index("key", ["station", "key"], "key IS NOT NULL", unique=True)
    if op.get_bind().dialect.name == "sqlite":
        _fix_statistics()


def _partial_index(
    name: str, columns: list[str], where: str, on_sqlite: str = "", *, unique: bool = False
) -> None:
    op.create_index(
        f"records_{name}",
        "records",
        columns,
        unique=unique,
        sqlite_where=sa.text(on_sqlite or where),
        postgresql_where=sa.text(where),
    )


def _fix_statistics() -> None:
    """SQLite gathers none by itself, and would search a lot through the index of its station."""
    stats = {
        f"records_{'_'.join(names)}": f"{YEAR} {f'{rows} ' * len(names)}1"
        for names, rows in RECORDS_FOR_EACH.items()
    }
    stats |= {
        "records_id": f"{YEAR} 1",
        "records_key": f"{YEAR} {YEAR} 1",
        "records_decision": "5000 2000 1",
    }
    stats |= {"records_suspect": "3000 3000 1", "records_pending": "3000 3000 1"}
    op.execute("ANALYZE sqlite_master")
    for index, stat in stats.items():
        op.execute(f"INSERT INTO sqlite_stat1 VALUES ('records', '{index}', '{stat}')")
    op.execute("ANALYZE sqlite_master")


def _quality() -> None:
    op.create_table(
        "lots",
        *_required(sa.Text, "name", "station", "state"),
        *_required(sa.Boolean, "ever_released"),
        *_required(sa.BigInteger, "first"),
        sa.PrimaryKeyConstraint("name", "station"),
    )
    op.create_index("lots_first", "lots", ["first"])
    op.create_table(
        "alarms",
        sa.Column("entry", NUMBER, primary_key=True, autoincrement=False),
        *_required(sa.Text, "id", "station", "recipe", "record"),
        sa.Column("answer", sa.BigInteger),
    )
    op.create_index("alarms_answer", "alarms", ["answer"])


def _plant() -> None:
    op.create_table(
        "cursors", sa.Column("name", sa.Text, primary_key=True), *_required(sa.BigInteger, "seq")
    )
    op.create_table(
        "benches",
        sa.Column("station", sa.Text, primary_key=True),
        *_required(sa.BigInteger, "seen_ms", "seq"),
        *_required(sa.Text, "state", "software"),
        sa.Column("conflict_ms", sa.BigInteger),
    )


def _accounts() -> None:
    op.create_table(
        "users",
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.Text, "role", "password_hash"),
        *_required(sa.Boolean, "active"),
    )
    op.create_table(
        "tokens",
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.Text, "token_hash"),
        *_required(sa.BigInteger, "issued_ms"),
    )
    op.create_table(
        "sessions",
        sa.Column("token_hash", sa.Text, primary_key=True),
        *_required(sa.Text, "user_name"),
        *_required(sa.BigInteger, "expires_ms"),
    )
