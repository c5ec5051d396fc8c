"""A record has its count of strokes, and work orders have a table. An earlier cycle counts one."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("records", sa.Column("strokes", sa.Integer, nullable=False, server_default="1"))
    op.create_table(
        "orders",
        sa.Column("station", sa.Text, primary_key=True),
        sa.Column("lot", sa.Text, primary_key=True),
        sa.Column("entry", sa.BigInteger, nullable=False),
    )
