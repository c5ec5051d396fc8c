"""How a bench keeps the plant's accounts beside its own."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import select

from station.model import AccountChange, Clashed, SubjectKind
from station.store._accounts._accounts import OWN_ADMINS, rewrite, user_of
from station.store._journal._chain import Writer
from station.store._plant._clashes import clashes_in
from station.store._plant._set_up import source_of
from station.store._plant._wire import Account
from station.store._sql._tables import sessions, taken, users

_Row = Mapping[Any, Any]
_NO_SECRETS = {"password_hash": "", "pin_hash": None, "badge_hash": None}


def take_accounts(writer: Writer, theirs: Sequence[Account]) -> list[str]:
    """Gives the names whose sessions were ended."""
    rows = {row["name"]: row for row in writer.connection.execute(select(users)).mappings()}
    own = [row for row in rows.values() if not row["from_plant"]]
    badges = {row["badge_hash"] for row in own}
    yielded, ended = _clashes(writer), []
    for account in theirs:
        name, ours = account.user.name, rows.pop(account.user.name, None)
        # Signing in ignores letter case.
        namesakes = [row for row in own if row["name"].casefold() == name.casefold()]
        is_revoked = namesakes and not account.user.active and not is_last_admin(writer, name)
        if is_revoked or (namesakes and yielded.get(name)):
            replaced = [_end(writer, row) for row in namesakes]
            writer.connection.execute(users.delete().where(users.c.name.in_(replaced)))
            ended += replaced
            namesakes, ours = [], None
        # One that was taken before the bench made its own must still hear of a revocation.
        is_taken = not namesakes or (ours and ours["from_plant"])
        has_taken = is_taken and _take(writer, account, ours, badges, ended)
        if namesakes and (has_taken or name not in yielded):
            origin = account.changes[-1].event.origin
            writer.append(Clashed(shelf=SubjectKind.ACCOUNT, name=name, origin=origin), "plant")
    # Nobody could revoke an account that the plant no longer has, so it ends now.
    orphans = [row for row in rows.values() if row["from_plant"] and row["active"]]
    return ended + [_end(writer, row) for row in orphans]


def is_last_admin(writer: Writer, name: str) -> bool:
    leaving = {each.casefold() for each, has_yielded in _clashes(writer).items() if has_yielded}
    admins = {each.casefold() for each in writer.connection.scalars(OWN_ADMINS)}
    return admins - leaving == {name.casefold()}


def _clashes(writer: Writer) -> dict[str, bool]:
    """For each account that clashes, whether the bench has yielded."""
    ours = (each for each in clashes_in(writer.connection) if each.station == writer.head.station)
    return {x.event.name: x.yielded for x in ours if x.event.shelf is SubjectKind.ACCOUNT}


def _take(
    writer: Writer, account: Account, ours: _Row | None, badges: set[str], ended: list[str]
) -> bool:
    """Gives whether anything changed, and adds its name to `ended` if its sessions end.

    Rows are compared too, since a restored bench may have the entry and yet the old account.
    """
    connection, name = writer.connection, account.user.name
    wanted = account.model_dump(exclude={"user", "changes"}) | account.user.model_dump(mode="json")
    wanted["from_plant"] = True
    if wanted["badge_hash"] in badges:  # A badge that an own account has stays that account's.
        wanted["badge_hash"] = None
    differing = {key for key in wanted if not ours or ours[key] != wanted[key]}
    station, shelf = writer.head.station, SubjectKind.ACCOUNT.value
    copies = select(taken.c.source).filter_by(station=station, shelf=shelf, name=name)
    heard = set(connection.scalars(copies.where(taken.c.kind != Clashed.kind)))
    new = [entry for entry in account.changes if source_of(entry.event) not in heard]
    if not (new or differing):
        return False
    connection.execute(users.delete().where(users.c.name == name))
    connection.execute(users.insert(), wanted)
    for entry in new or account.changes[-1:]:
        writer.adopt(entry)
    kinds = {getattr(entry.event, "change", None) for entry in new}
    if differing - {"full_name", "title"} or kinds - {AccountChange.SIGNATURE}:
        connection.execute(sessions.delete().where(sessions.c.user_name == name))
        ended.append(name)
    return True


def _end(writer: Writer, row: _Row) -> str:
    user = user_of({**row, "active": False})
    rewrite(writer, user, "plant", AccountChange.DEACTIVATED, **_NO_SECRETS)
    return user.name
