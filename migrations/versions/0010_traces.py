"""Trace values can be searched and corrected, and a part with several tests counts once.

All of it is kept from the lots' evaluations, so those are made anew.
"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "job_traces",
        sa.Column("job", sa.BigInteger, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("folded", sa.Text, nullable=False),
    )
    op.create_index("job_traces_folded", "job_traces", ["folded"])
    op.add_column("lots", sa.Column("current", sa.Text))
    for name in ("new", "new_passed"):
        op.add_column("spells", sa.Column(name, sa.Integer, nullable=False, server_default="0"))
    op.execute("UPDATE lots SET stale = 2")
