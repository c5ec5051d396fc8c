"""The journal, the tables derived from it, and accounts."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

NUMBER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _journal()
    _append_only()
    _derived()
    _quality()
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
    for name in ("suspect", "pending"):
        op.create_index(
            f"records_{name}",
            "records",
            ["number"],
            sqlite_where=sa.text(f"{name} = 1"),
            postgresql_where=sa.text(name),
        )
    op.create_index("records_id", "records", ["id"], unique=True)
    op.create_index("records_started", "records", ["started_ms"])
    for name in ("lot", "recipe", "tooling", "operator", "outcome", "serial"):
        op.create_index(f"records_{name}", "records", [name, "number"])
    keyed = sa.text("key IS NOT NULL")
    op.create_index(
        "records_key",
        "records",
        ["station", "key"],
        unique=True,
        sqlite_where=keyed,
        postgresql_where=keyed,
    )
    op.create_table(
        "mentions",
        *_required(sa.Text, "record"),
        *_required(sa.BigInteger, "entry"),
        sa.PrimaryKeyConstraint("record", "entry"),
    )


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


def _accounts() -> None:
    op.create_table(
        "users",
        sa.Column("name", sa.Text, primary_key=True),
        *_required(sa.Text, "role", "password_hash"),
        *_required(sa.Boolean, "active"),
    )
    op.create_table(
        "sessions",
        sa.Column("token_hash", sa.Text, primary_key=True),
        *_required(sa.Text, "user_name"),
        *_required(sa.BigInteger, "expires_ms"),
    )
