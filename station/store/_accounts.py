"""Users and their sessions. Passwords and tokens are kept only as hashes."""

import hashlib
import secrets
from datetime import timedelta
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import Row, select

from station.model import AccountChanged, InputError, Role, User, now, printable, say
from station.store._journal import Journal
from station.store._projection import milliseconds
from station.store._tables import sessions, users

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 256

# OWASP's minimum for Argon2id, which leaves a bench PC its memory.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


class Accounts:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database

    def add(self, user: User, password: str, actor: str) -> None:
        row = user.model_dump(mode="json") | {"password_hash": _hashed(password)}
        with self._journal.writing() as writer:
            if writer.connection.scalar(select(users.c.name).where(users.c.name == user.name)):
                taken = say("user_exists", "{name} has an account already.", name=user.name)
                raise InputError(taken)
            writer.connection.execute(users.insert(), row)
            writer.append(AccountChanged(user=user, password_set=True), actor)

    def all(self) -> list[User]:
        with self._database.reading() as connection:
            return [_user(row) for row in connection.execute(select(users).order_by(users.c.name))]

    def verify(self, name: str, password: str) -> User | None:
        query = select(users).where(users.c.name == printable(name), users.c.active)
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        try:
            # An unknown name takes as long as a known one.
            _hasher.verify(row.password_hash if row else _decoy(), _bytes(password))
        except (VerificationError, InvalidHashError):
            return None
        return _user(row) if row else None

    def open_session(self, user: User, lifetime: timedelta) -> str:
        token, moment = secrets.token_urlsafe(32), now()
        row = {"token_hash": _digest(token), "user_name": user.name}
        with self._database.writing() as connection:
            expired = sessions.c.expires_ms < milliseconds(moment)
            connection.execute(sessions.delete().where(expired))
            connection.execute(
                sessions.insert(), row | {"expires_ms": milliseconds(moment + lifetime)}
            )
        return token

    def holder_of(self, token: str) -> User | None:
        query = select(users).join(sessions, sessions.c.user_name == users.c.name)
        query = query.where(
            sessions.c.token_hash == _digest(token),
            sessions.c.expires_ms > milliseconds(now()),
            users.c.active,
        )
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return _user(row) if row else None

    def close_session(self, token: str) -> None:
        with self._database.writing() as connection:
            connection.execute(sessions.delete().where(sessions.c.token_hash == _digest(token)))


def _user(row: Row[Any]) -> User:
    return User(name=row.name, role=Role(row.role), active=row.active)


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")


def _digest(token: str) -> str:
    return hashlib.sha256(_bytes(token)).hexdigest()


def _hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            say(
                "password_length",
                "Use a password of {shortest} to {longest} characters.",
                shortest=SHORTEST_PASSWORD,
                longest=LONGEST_PASSWORD,
            )
        )
    return _hasher.hash(_bytes(password))


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_bytes())
