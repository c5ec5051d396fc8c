"""Each part's room to its limits, and the bias that each zero shows. Older records have none."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name in ("room_below", "room_above"):
        op.add_column("records", sa.Column(name, sa.Double))
    for name in ("bias_low", "bias_high"):
        op.add_column("zeros", sa.Column(name, sa.Double))
