"""Lots get a standing. The journal stays as it is, and the derived tables are made anew from it."""

import sqlalchemy as sa
from alembic import context, op

revision = "0002"
down_revision = "0001"

NUMBER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

# A busy bench's year of records, and how many of them share one value of each index.
YEAR = 2_000_000
RECORDS_FOR_EACH = {
    ("part",): 2,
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
    op.drop_table("records")
    op.drop_table("lots")
    _records()
    _record_indexes()
    _lots()
    for name in ("full_name", "title"):
        op.add_column("users", sa.Column(name, sa.Text))
    context.config.attributes["replay"] = True


def _required(kind: sa.types.TypeEngine[object] | type, *names: str) -> list[sa.Column[object]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: type, *names: str) -> list[sa.Column[object]]:
    return [sa.Column(name, kind) for name in names]


def _key(name: str) -> sa.Column[int]:
    return sa.Column(name, NUMBER, primary_key=True, autoincrement=False)


def _records() -> None:
    op.create_table(
        "records",
        _key("number"),
        *_required(sa.BigInteger, "started_ms", "job"),
        *_optional(sa.BigInteger, "finish"),
        *_optional(sa.Double, "value"),
        *_required(sa.Integer, "attempt", "offset_min"),
        *_required(sa.Boolean, "suspect", "counts"),
        *_required(sa.Text, "id", "station", "kind", "lot", "recipe", "operator"),
        *_optional(sa.Text, "tooling", "serial", "part", "zero", "key"),
        *_optional(sa.Text, "outcome", "marks", "decision"),
    )
    op.create_table(
        "zeros",
        _key("number"),
        *_required(sa.BigInteger, "chain"),
        *_required(sa.Boolean, "unbroken"),
        *_optional(sa.Text, "readings"),
        *_optional(sa.Double, "drift_limit"),
    )
    op.create_index("zeros_chain", "zeros", ["chain"])


def _record_indexes() -> None:
    op.create_index("records_id", "records", ["id"], unique=True)
    for names in RECORDS_FOR_EACH:
        op.create_index(f"records_{'_'.join(names)}", "records", [*names, "number"])
    _partial("records_suspect", ["number"], "suspect", on_sqlite="suspect = 1")
    _partial("records_decision", ["decision", "number"], "decision IS NOT NULL")
    _partial("records_key", ["station", "key"], "key IS NOT NULL", unique=True)
    if op.get_bind().dialect.name == "sqlite":
        _fix_statistics()


def _partial(
    name: str, columns: list[str], where: str, on_sqlite: str = "", *, unique: bool = False
) -> None:
    op.create_index(
        name,
        name.partition("_")[0],
        columns,
        unique=unique,
        sqlite_where=sa.text(on_sqlite or where),
        postgresql_where=sa.text(where),
    )


def _fix_statistics() -> None:
    """SQLite gathers none by itself, and would search a lot through the index of its station."""
    stats = {
        f"records_{'_'.join(names)}": " ".join(map(str, (YEAR, *[each] * len(names), 1)))
        for names, each in RECORDS_FOR_EACH.items()
    }
    stats |= {
        "records_id": f"{YEAR} 1",
        "records_key": f"{YEAR} {YEAR} 1",
        "records_decision": "5000 2000 1",
        "records_suspect": "3000 1",
    }
    op.execute("ANALYZE sqlite_master")
    op.execute("DELETE FROM sqlite_stat1")
    for index, stat in stats.items():
        op.execute(f"INSERT INTO sqlite_stat1 VALUES ('records', '{index}', '{stat}')")
    op.execute("ANALYZE sqlite_master")


def _lots() -> None:
    op.create_table(
        "lots",
        _key("first"),
        *_required(sa.Text, "name", "station", "state", "recipe", "opened_at"),
        *_required(sa.Boolean, "ever_released"),
        *_required(sa.BigInteger, "changed", "shaken"),
        *_required(sa.Integer, "stale", "findings"),
        *_optional(sa.Text, "summary", "words"),
    )
    op.create_index("lots_name", "lots", ["name", "station"], unique=True)
    _partial("lots_stale", ["stale"], "stale > 0")
    _partial("lots_findings", ["first"], "findings > 0")
    op.create_table(
        "jobs",
        _key("entry"),
        *_required(sa.BigInteger, "lot"),
        *_required(sa.Text, "station", "recipe", "content"),
        *_optional(sa.Text, "tooling"),
        *_optional(sa.Integer, "tooling_version"),
    )
    op.create_index("jobs_lot", "jobs", ["lot"])
    op.create_index("jobs_recipe", "jobs", ["station", "recipe", "entry"])
    op.create_index("jobs_tooling", "jobs", ["station", "tooling"])
    op.create_table(
        "fates",
        _key("record"),
        *_required(sa.BigInteger, "lot"),
        *_optional(sa.Text, "fate"),
        *_required(sa.Boolean, "pending", "suspect"),
    )
    op.create_index("fates_lot", "fates", ["lot"])
    for name in ("pending", "suspect"):
        _partial(f"fates_{name}", ["record"], name, on_sqlite=f"{name} = 1")
