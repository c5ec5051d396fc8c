"""Users and their sessions. Passwords and tokens are kept only as hashes."""

import hashlib
import secrets
from datetime import timedelta
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import Connection, Row, select

from station.model import (
    AccountChanged,
    ConflictError,
    DeniedError,
    InputError,
    NotFoundError,
    Role,
    User,
    now,
    printable,
    say,
)
from station.store._journal import Journal, Writer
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

    def set_role(self, name: str, role: Role, actor: str) -> None:
        self._change(name, actor, role=role)

    def set_active(self, name: str, active: bool, actor: str) -> None:
        self._change(name, actor, active=active)

    def set_password(self, name: str, password: str, actor: str) -> None:
        hashed = _hashed(password)
        with self._journal.writing() as writer:
            _rewrite(writer, _find(writer.connection, name), actor, hashed)

    def change_own_password(self, name: str, old: str, new: str) -> None:
        if not self.verify(name, old):
            raise DeniedError(say("wrong_password", "The present password is wrong."))
        self.set_password(name, new, name)

    def end_sessions(self, name: str, actor: str) -> None:
        with self._journal.writing() as writer:
            _rewrite(writer, _find(writer.connection, name), actor)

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

    def _change(self, name: str, actor: str, **change: object) -> None:
        with self._journal.writing() as writer:
            # Locked, since two stations on one database could each remove the other's admin.
            admins = writer.connection.scalars(_ADMINS.with_for_update()).all()
            before = _find(writer.connection, name)
            if (after := before.model_copy(update=change)) == before:
                return
            if list(admins) == [before.name]:
                raise ConflictError(
                    say(
                        "last_admin",
                        "{name} is the last administrator. Appoint another first.",
                        name=name,
                    )
                )
            _rewrite(writer, after, actor)


_ADMINS = select(users.c.name).where(users.c.role == Role.ADMIN.value, users.c.active)


def _find(connection: Connection, name: str) -> User:
    name = printable(name)
    if row := connection.execute(select(users).where(users.c.name == name)).first():
        return _user(row)
    raise NotFoundError(say("unknown_user", "There is no account {name}.", name=name))


def _rewrite(writer: Writer, user: User, actor: str, password_hash: str | None = None) -> None:
    """Every change of an account is journalled, and ends its sessions."""
    row = user.model_dump(mode="json") | ({"password_hash": password_hash} if password_hash else {})
    writer.connection.execute(users.update().where(users.c.name == user.name).values(row))
    writer.connection.execute(sessions.delete().where(sessions.c.user_name == user.name))
    writer.append(AccountChanged(user=user, password_set=bool(password_hash)), actor)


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
