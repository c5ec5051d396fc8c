"""Tokens with which other systems read, or post orders. Only their hashes are kept."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from station.model import InputError, NotFoundError, TokenChanged, TokenScope, now, printable, say
from station.store._journal._chain import Journal
from station.store._projections._cycle_rows import milliseconds, moment_of
from station.store._sql._tables import tokens

# A session's token has no dot, and a scanner for leaked secrets can look for this.
READ_ONLY = "gauge-read."
# The hash is of the whole token, so its beginning can be trusted to say what it may do.
_BEGINNINGS: dict[TokenScope, str] = {"read": READ_ONLY, "orders": "gauge-orders."}


@dataclass(frozen=True)
class IssuedToken:
    name: str
    issued_at: datetime
    scope: TokenScope


class Tokens:
    def __init__(self, log: Journal) -> None:
        self._journal = log

    def add(self, name: str, actor: str, scope: TokenScope = "read") -> str:
        token = _BEGINNINGS[scope] + secrets.token_urlsafe(32)
        row = {"name": name, "token_hash": digest(token), "issued_ms": milliseconds(now())}
        with self._journal.writing() as writer:
            if writer.connection.scalar(select(tokens.c.name).where(tokens.c.name == name)):
                raise InputError(
                    say("token_exists", "{name} has a token already. Revoke it first.", name=name)
                )
            writer.connection.execute(tokens.insert(), row)
            writer.append(TokenChanged(name=name, scope=scope), actor)
        return token

    def revoke(self, name: str, actor: str) -> None:
        with self._journal.writing() as writer:
            if not writer.connection.execute(tokens.delete().where(tokens.c.name == name)).rowcount:
                unknown = say("unknown_token", "There is no token {name}.", name=printable(name))
                raise NotFoundError(unknown)
            writer.append(TokenChanged(name=name, revoked=True), actor)

    def all(self) -> list[IssuedToken]:
        rows = self._journal.database.rows(select(tokens).order_by(tokens.c.name))
        scopes = {event.name: event.scope for _, event in self._journal.every(TokenChanged)}
        return [
            IssuedToken(x.name, moment_of(x.issued_ms), scopes.get(x.name, "read")) for x in rows
        ]

    def name_of(self, token: str) -> str | None:
        query = select(tokens.c.name).where(tokens.c.token_hash == digest(token))
        return self._journal.database.scalar(query)


def scope_of(token: str) -> TokenScope | None:
    return next((scope for scope, begins in _BEGINNINGS.items() if token.startswith(begins)), None)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
