"""A badge's SHA-256 is put through Argon2id, so that its few digits cannot be tried quickly."""

import sqlalchemy as sa
from alembic import op
from argon2.low_level import Type, hash_secret_raw

revision = "0008"
down_revision = "0007"

_SALT = b"gauge-station badge"


def upgrade() -> None:
    users = sa.table("users", sa.column("name"), sa.column("badge_hash"))
    connection = op.get_bind()
    for name, quick in connection.execute(sa.select(users).where(users.c.badge_hash != "")).all():
        slow = hash_secret_raw(quick.encode(), _SALT, 2, 19 * 1024, 1, 32, Type.ID)
        connection.execute(users.update().where(users.c.name == name).values(badge_hash=slow.hex()))
