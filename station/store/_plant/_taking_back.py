"""A plant that was restored, or is new, enters again the recalls and revocations that it lacks.

Only what restricts is taken back. Decisions on lots need nothing here: see `is_an_echo`.
"""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select

from station.lots import papers
from station.model import (
    AccountChange,
    AccountChanged,
    DocumentKind,
    Imported,
    Provenance,
    Role,
    ToolRecalled,
)
from station.store._accounts._accounts import rewrite, user_of
from station.store._journal._chain import Journal, Writer, entries_of, entries_since
from station.store._plant._wire import Bookmark
from station.store._setup._documents import versions_of
from station.store._sql._tables import users

_KINDS, _NEWS = (AccountChanged, ToolRecalled), (AccountChanged, Imported)
_RANKS = [Role.OPERATOR, Role.QA, Role.ADMIN]
_SECRETS = {
    AccountChange.PASSWORD: "password_hash",
    AccountChange.PIN: "pin_hash",
    AccountChange.BADGE: "badge_hash",
}


def take_back(log: Journal, bench: str, mark: Bookmark | None) -> None:
    with log.database.reading() as connection:
        # A tool or an account that the plant has just entered may be what an old copy is about.
        news = mark and entries_since(connection, log.station, mark.plant.seq, _NEWS)
        after = mark.bench.seq if mark and not news else 0
        copies = [entry.event for entry in entries_since(connection, bench, after, _KINDS)]
        originals = entries_since(connection, log.station, 0, _KINDS) if copies else []
    known = {x.event.origin.hash if x.event.origin else x.hash.hex() for x in originals}
    lost = {x.origin.hash: (x.origin, x) for x in copies if x.origin and x.origin.hash not in known}
    if not lost:
        return
    accounts = defaultdict(list)
    with log.writing() as writer:
        for origin, event in lost.values():
            if isinstance(event, AccountChanged):
                accounts[event.user.name].append((origin, event))
            elif isinstance(event, ToolRecalled):
                _recall(writer, bench, origin, event)
        for name, changes in accounts.items():
            _revoke(writer, name, changes)


def _recall(writer: Writer, bench: str, origin: Provenance, recall: ToolRecalled) -> None:
    """The plant numbers a tool's versions otherwise, so they are matched by their papers."""
    theirs, ours = (
        versions_of(writer.connection, station, DocumentKind.TOOLING, recall.tooling.id)
        for station in (bench, writer.head.station)
    )
    recalled = {papers(each.content) for each in theirs if each.version <= recall.tooling.version}
    newest = next((each for each in ours if papers(each.content) in recalled), None)
    if newest:
        writer.append(recall.model_copy(update={"tooling": newest.ref}), origin.actor)


def _revoke(writer: Writer, name: str, lost: Sequence[tuple[Provenance, AccountChanged]]) -> None:
    """What an administrator has changed since, on purpose, stays."""
    row = writer.connection.execute(select(users).where(users.c.name == name)).mappings().first()
    if not row:
        return
    user, (origin, last) = user_of(row), lost[-1]
    changes = entries_of(writer.connection, AccountChanged, writer.head.station)
    later = {x.change for entry, x in changes if x.user.name == name and entry.time > origin.at}
    if user.active and not last.user.active and AccountChange.REACTIVATED not in later:
        user = user.model_copy(update={"active": False})
        rewrite(writer, user, origin.actor, AccountChange.DEACTIVATED)
    if AccountChange.ADDED in later:
        return
    if _RANKS.index(last.user.role) < _RANKS.index(user.role) and AccountChange.ROLE not in later:
        user = user.model_copy(update={"role": last.user.role})
        rewrite(writer, user, origin.actor, AccountChange.ROLE)
    for change in sorted({event.change for _, event in lost} & _SECRETS.keys() - later):
        rewrite(writer, user, origin.actor, change, **{_SECRETS[change]: ""})
