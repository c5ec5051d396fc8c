"""Users and their sessions. Passwords, PINs, badges and tokens are kept only as hashes."""

import re
import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any, NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from argon2.low_level import Type, hash_secret_raw
from sqlalchemy import ColumnElement, Connection, select

from station.lots import identity
from station.model import (
    AccountChange,
    AccountChanged,
    ConflictError,
    InputError,
    NotFoundError,
    Role,
    TokenScope,
    User,
    now,
    printable,
    say,
)
from station.store._accounts._tokens import Tokens, digest, scope_of
from station.store._journal._chain import Journal, Writer
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._sql._tables import sessions, users

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 256
_SHORTEST_BADGE, _BADGE_SALT = 4, b"gauge-station badge"

# OWASP's minimum for Argon2id, which leaves a bench PC its memory.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_hashing = threading.BoundedSemaphore(2)


@dataclass(frozen=True)
class Holder:
    """The owner of a token. One with a `scope` is a system's, and lasts until it is revoked."""

    user: User
    expires: datetime | None = None
    scope: TokenScope | None = None

    @property
    def expired(self) -> bool:
        return self.expires is not None and self.expires <= now()


class Keys(NamedTuple):
    pin: bool
    badge: bool


class Accounts:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database
        self.tokens = Tokens(log)
        # Checks a name and a password at the plant. A bench has no hashes of its QA's.
        self.ask_the_plant: Callable[[str, str], bool] | None = None

    def add(self, user: User, password: str, actor: str) -> None:
        row = user.model_dump(mode="json") | {"password_hash": _hashed(password)}
        with self._journal.writing() as writer:
            for name in writer.connection.scalars(select(users.c.name)).all():
                if name.casefold() == user.name.casefold():
                    raise InputError(
                        say("user_exists", "{name} has an account already.", name=name)
                    )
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
        """Set the name and title for signing. No right changes, so sessions stay open."""
        signature = {"full_name": full_name, "title": title}
        with self._journal.writing() as writer:
            user = self._editable(writer, name).model_copy(update=signature)
            writer.connection.execute(users.update().where(users.c.name == name).values(signature))
            writer.append(AccountChanged(user=user, change=AccountChange.SIGNATURE), actor)

    def set_password(self, name: str, password: str, actor: str) -> None:
        hashed = _hashed(password)
        with self._journal.writing() as writer:
            user = self._editable(writer, name)
            rewrite(writer, user, actor, AccountChange.PASSWORD, password_hash=hashed)

    def set_pin(self, name: str, pin: str | None, actor: str) -> None:
        if pin and not re.fullmatch(r"[0-9]{4,8}", pin):
            raise InputError(say("pin_form", "Use a PIN of 4 to 8 digits."))
        self._set_key(name, AccountChange.PIN, {"pin_hash": _hash(pin) if pin else None}, actor)

    def set_badge(self, name: str, badge: str | None, actor: str) -> None:
        if badge and len(identity(badge)) < _SHORTEST_BADGE:
            raise InputError(say("badge_form", "A badge has at least 4 characters. Scan it again."))
        hashed = _badge_hash(badge) if badge else None
        self._set_key(name, AccountChange.BADGE, {"badge_hash": hashed}, actor)

    def keys(self) -> dict[str, Keys]:
        """Whether each active operator has a PIN, and a badge."""
        rows = self._database.rows(select(users).where(*_OPERATORS))
        return {row.name: Keys(bool(row.pin_hash), bool(row.badge_hash)) for row in rows}

    def verify_pin(self, name: str, pin: str) -> User | None:
        return self._verified(name, pin, "pin_hash", *_OPERATORS)

    def by_badge(self, badge: str) -> User | None:
        query = select(users).where(*_OPERATORS, users.c.badge_hash == _badge_hash(badge))
        rows = self._database.rows(query)
        return user_of(rows[0]._mapping) if rows else None

    def end_sessions(self, name: str, actor: str) -> None:
        with self._journal.writing() as writer:
            rewrite(writer, _find(writer.connection, name), actor, AccountChange.SIGNED_OUT)

    def all(self) -> list[User]:
        rows = self._database.rows(select(users).order_by(users.c.name))
        return [user_of(row._mapping) for row in rows]

    def from_plant(self) -> set[str]:
        theirs = select(users.c.name).where(users.c.from_plant)
        return set(self._database.values(theirs)) if self._journal.joined else set()

    def verify(self, name: str, password: str) -> User | None:
        return self._verified(name, password, "password_hash", users.c.active)

    def open_session(self, user: User, lifetime: timedelta) -> str:
        token = secrets.token_urlsafe(32)
        moment = now()
        expires_ms = milliseconds(moment + lifetime)
        row = {"token_hash": digest(token), "user_name": user.name, "expires_ms": expires_ms}
        with self._database.writing() as connection:
            expired = sessions.c.expires_ms < milliseconds(moment)
            connection.execute(sessions.delete().where(expired))
            connection.execute(sessions.insert(), row)
        return token

    def holder_of(self, token: str) -> Holder | None:
        scope = scope_of(token)
        if scope:
            name = self.tokens.name_of(token)
            return Holder(User(name=name, role=Role.QA), scope=scope) if name else None
        query = select(users, sessions.c.expires_ms).where(
            sessions.c.user_name == users.c.name,
            sessions.c.token_hash == digest(token),
            sessions.c.expires_ms > milliseconds(now()),
            users.c.active,
        )
        rows = self._database.rows(query)
        return Holder(user_of(rows[0]._mapping), moment_of(rows[0].expires_ms)) if rows else None

    def is_signed_in(self, name: str) -> bool:
        is_open = sessions.c.user_name == name, sessions.c.expires_ms > milliseconds(now())
        return bool(self._database.scalar(select(sessions.c.user_name).where(*is_open).limit(1)))

    def close_session(self, token: str) -> None:
        with self._database.writing() as connection:
            connection.execute(sessions.delete().where(sessions.c.token_hash == digest(token)))

    def _verified(
        self, name: str, secret: str, column: str, *which: ColumnElement[bool]
    ) -> User | None:
        """Check a secret. The name's letter case matters only if two accounts differ by it."""
        with self._database.reading() as connection:
            names = connection.scalars(select(users.c.name)).all()
            alike = [known for known in names if known.casefold() == name.casefold()]
            meant = alike[0] if len(alike) == 1 else printable(name)
            row = connection.execute(select(users).where(users.c.name == meant, *which)).first()
        stored = row._mapping[column] if row else None
        if row and row.from_plant and stored == "" and self.ask_the_plant:
            is_right = column == "password_hash" and self.ask_the_plant(row.name, secret)
            return user_of(row._mapping) if is_right else None
        try:
            # An unknown name takes as long as a known one.
            with _hashing:
                _hasher.verify(stored or _decoy(), secret.encode(errors="replace"))
        except (VerificationError, InvalidHashError):
            return None
        return user_of(row._mapping) if row and stored else None

    def _editable(self, writer: Writer, name: str) -> User:
        """Find an account to change. One from the plant is refused while the bench is joined."""
        user = _find(writer.connection, name)
        its = users.c.name == user.name
        if writer.connection.scalar(select(users.c.from_plant).where(its)):
            self._journal.refuse_if_joined(user.name)
            writer.connection.execute(users.update().where(its).values(from_plant=None))
        return user

    def _set_key(
        self, name: str, change: AccountChange, hashes: dict[str, str | None], actor: str
    ) -> None:
        with self._journal.writing() as writer:
            user = self._editable(writer, name)
            if any(hashes.values()) and user.role is not Role.OPERATOR:
                raise InputError(
                    say("not_an_operator", "Only an operator can have a PIN or a badge.")
                )
            badge = hashes.get("badge_hash")
            if badge:
                _free(writer, badge, user, actor)
            rewrite(writer, user, actor, change, **hashes)

    def _change(self, name: str, actor: str, change: AccountChange, **fields: object) -> None:
        with self._journal.writing() as writer:
            # Locked, since two stations on one database could each remove the other's admin.
            admins = writer.connection.scalars(OWN_ADMINS.with_for_update()).all()
            before = self._editable(writer, name)
            after = before.model_copy(update=fields)
            if after == before:
                return
            if list(admins) == [before.name]:
                raise last_admin(name)
            rewrite(writer, after, actor, change)


# The plant's administrators do not count: a bench must keep one of its own.
OWN_ADMINS = select(users.c.name).where(
    users.c.role == Role.ADMIN.value, users.c.active, users.c.from_plant.is_not(True)
)
_OPERATORS = (users.c.role == Role.OPERATOR.value, users.c.active)


def last_admin(name: str) -> ConflictError:
    return ConflictError(
        say("last_admin", "{name} is the last administrator. Appoint another first.", name=name)
    )


def _free(writer: Writer, badge_hash: str, user: User, actor: str) -> None:
    """Takes the badge from whoever had it, if they are no longer an active operator."""
    others = select(users).where(users.c.badge_hash == badge_hash, users.c.name != user.name)
    holder = writer.connection.scalar(others.with_only_columns(users.c.name).where(*_OPERATORS))
    if holder:
        raise ConflictError(say("badge_taken", "This badge belongs to {name}.", name=holder))
    for row in writer.connection.execute(others).all():
        rewrite(writer, user_of(row._mapping), actor, AccountChange.BADGE, badge_hash=None)


def _badge_hash(badge: str) -> str:
    """A badge is found by its hash, at any bench of a plant, so all share the salt."""
    quick = digest(printable(identity(badge.strip())))  # All that release 0.2.0 stored.
    with _hashing:
        slow = hash_secret_raw(quick.encode(), _BADGE_SALT, 2, 19 * 1024, 1, 32, Type.ID)
    return slow.hex()


def _find(connection: Connection, name: str) -> User:
    name = printable(name)
    row = connection.execute(select(users).where(users.c.name == name)).first()
    if row:
        return user_of(row._mapping)
    raise NotFoundError(say("unknown_user", "There is no account {name}.", name=name))


def rewrite(
    writer: Writer, user: User, actor: str, change: AccountChange, **hashes: str | None
) -> None:
    """Store the account, end its sessions, and enter the change in the journal."""
    row = user.model_dump(mode="json") | hashes
    writer.connection.execute(users.update().where(users.c.name == user.name).values(row))
    writer.connection.execute(sessions.delete().where(sessions.c.user_name == user.name))
    writer.append(AccountChanged(user=user, change=change), actor)


def user_of(row: Mapping[Any, Any]) -> User:
    return User.model_validate({key: row[key] for key in User.model_fields})


def require_a_password(password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            say(
                "password_length",
                "Use a password of {shortest} to {longest} characters.",
                shortest=SHORTEST_PASSWORD,
                longest=LONGEST_PASSWORD,
            )
        )


def _hashed(password: str) -> str:
    require_a_password(password)
    return _hash(password)


def _hash(secret: str) -> str:
    with _hashing:
        return _hasher.hash(secret.encode(errors="replace"))


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_bytes())
