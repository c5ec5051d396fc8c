"""A bench joins its plant with a token, and is the plant's to judge from then on."""

import json
import zlib
from contextlib import suppress

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "bench_keys",
        sa.Column("station", sa.Text, primary_key=True),
        sa.Column("token_hash", sa.Text, nullable=False),
        sa.Column("seal_key", sa.LargeBinary, nullable=False),
        sa.Column("joined_seq", sa.BigInteger),
    )
    op.drop_table("followers")
    followers = op.create_table(
        "followers",
        sa.Column("station", sa.Text, primary_key=True),
        sa.Column("plant", sa.Text, nullable=False),
        sa.Column("since", sa.BigInteger, nullable=False),
    )
    # Each bench's first entry that names a plant. This spares a large plant a replay.
    query = sa.text("SELECT number, station, body FROM journal WHERE kind = 'followed'")
    first = {}
    for number, station, body in sorted(op.get_bind().execute(query), reverse=True):
        with suppress(zlib.error, ValueError, KeyError):  # The audit names a damaged entry.
            plant = json.loads(zlib.decompress(body))["plant"]
            first[station] = {"station": station, "plant": plant, "since": number}
    op.bulk_insert(followers, list(first.values()))
