"""Users and their sessions. Passwords and tokens are kept only as hashes."""

import secrets
import threading
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import Connection, Row, select

from station.model import (
    AccountChange,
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
from station.store._cycle_rows import milliseconds
from station.store._journal import Journal, Writer
from station.store._tables import sessions, users
from station.store._tokens import READ_ONLY, Tokens, digest, moment_of

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 256

# OWASP's minimum for Argon2id, which leaves a bench PC its memory.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_hashing = threading.BoundedSemaphore(2)


@dataclass(frozen=True)
class Holder:
    """Whom a token stands for. A read-only one sees what QA sees, and lasts until it is revoked."""

    user: User
    expires: datetime | None = None
    read_only: bool = False

    @property
    def expired(self) -> bool:
        return self.expires is not None and self.expires <= now()


class Accounts:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database
        self.tokens = Tokens(log)

    def add(self, user: User, password: str, actor: str) -> None:
        row = user.model_dump(mode="json") | {"password_hash": _hashed(password)}
        with self._journal.writing() as writer:
            if writer.connection.scalar(select(users.c.name).where(users.c.name == user.name)):
                taken = say("user_exists", "{name} has an account already.", name=user.name)
                raise InputError(taken)
            writer.connection.execute(users.insert(), row)
            writer.append(AccountChanged(user=user, change=AccountChange.ADDED), actor)

    def set_role(self, name: str, role: Role, actor: str) -> None:
        self._change(name, actor, AccountChange.ROLE, role=role)

    def set_active(self, name: str, active: bool, actor: str) -> None:
        change = AccountChange.REACTIVATED if active else AccountChange.DEACTIVATED
        self._change(name, actor, change, active=active)

    def set_signature(
        self, name: str, full_name: str | None, title: str | None, actor: str
    ) -> None:
        """It changes no right, so the account's sessions go on."""
        signature = {"full_name": full_name, "title": title}
        with self._journal.writing() as writer:
            user = _find(writer.connection, name).model_copy(update=signature)
            writer.connection.execute(users.update().where(users.c.name == name).values(signature))
            writer.append(AccountChanged(user=user, change=AccountChange.SIGNATURE), actor)

    def set_password(self, name: str, password: str, actor: str) -> None:
        hashed = _hashed(password)
        with self._journal.writing() as writer:
            _rewrite(writer, _find(writer.connection, name), actor, AccountChange.PASSWORD, hashed)

    def change_own_password(self, name: str, old: str, new: str) -> None:
        if not self.verify(name, old):
            raise DeniedError(say("wrong_password", "The present password is wrong."))
        self.set_password(name, new, name)

    def end_sessions(self, name: str, actor: str) -> None:
        with self._journal.writing() as writer:
            _rewrite(writer, _find(writer.connection, name), actor, AccountChange.SIGNED_OUT)

    def all(self) -> list[User]:
        with self._database.reading() as connection:
            return [_user(row) for row in connection.execute(select(users).order_by(users.c.name))]

    def verify(self, name: str, password: str) -> User | None:
        query = select(users).where(users.c.name == printable(name), users.c.active)
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        try:
            # An unknown name takes as long as a known one.
            with _hashing:
                _hasher.verify(row.password_hash if row else _decoy(), _bytes(password))
        except (VerificationError, InvalidHashError):
            return None
        return _user(row) if row else None

    def open_session(self, user: User, lifetime: timedelta) -> str:
        token, moment = secrets.token_urlsafe(32), now()
        row = {"token_hash": digest(token), "user_name": user.name}
        with self._database.writing() as connection:
            expired = sessions.c.expires_ms < milliseconds(moment)
            connection.execute(sessions.delete().where(expired))
            connection.execute(
                sessions.insert(), row | {"expires_ms": milliseconds(moment + lifetime)}
            )
        return token

    def holder_of(self, token: str) -> Holder | None:
        if token.startswith(READ_ONLY):
            name = self.tokens.name_of(token)
            return Holder(User(name=name, role=Role.QA), read_only=True) if name else None
        query = select(users, sessions.c.expires_ms).where(
            sessions.c.user_name == users.c.name,
            sessions.c.token_hash == digest(token),
            sessions.c.expires_ms > milliseconds(now()),
            users.c.active,
        )
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        return Holder(_user(row), moment_of(row.expires_ms)) if row else None

    def close_session(self, token: str) -> None:
        with self._database.writing() as connection:
            connection.execute(sessions.delete().where(sessions.c.token_hash == digest(token)))

    def _change(self, name: str, actor: str, change: AccountChange, **fields: object) -> None:
        with self._journal.writing() as writer:
            # Locked, since two stations on one database could each remove the other's admin.
            admins = writer.connection.scalars(_ADMINS.with_for_update()).all()
            before = _find(writer.connection, name)
            if (after := before.model_copy(update=fields)) == before:
                return
            if list(admins) == [before.name]:
                raise ConflictError(
                    say(
                        "last_admin",
                        "{name} is the last administrator. Appoint another first.",
                        name=name,
                    )
                )
            _rewrite(writer, after, actor, change)


_ADMINS = select(users.c.name).where(users.c.role == Role.ADMIN.value, users.c.active)


def _find(connection: Connection, name: str) -> User:
    name = printable(name)
    if row := connection.execute(select(users).where(users.c.name == name)).first():
        return _user(row)
    raise NotFoundError(say("unknown_user", "There is no account {name}.", name=name))


def _rewrite(
    writer: Writer, user: User, actor: str, change: AccountChange, password_hash: str | None = None
) -> None:
    """Every change of an account is journalled, and ends its sessions."""
    row = user.model_dump(mode="json") | ({"password_hash": password_hash} if password_hash else {})
    writer.connection.execute(users.update().where(users.c.name == user.name).values(row))
    writer.connection.execute(sessions.delete().where(sessions.c.user_name == user.name))
    writer.append(AccountChanged(user=user, change=change), actor)


def _user(row: Row[Any]) -> User:
    signature = {"full_name": row.full_name, "title": row.title}
    return User(name=row.name, role=Role(row.role), active=row.active, **signature)


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")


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
    with _hashing:
        return _hasher.hash(_bytes(password))


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_bytes())
