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
    Role,
    Subject,
    SubjectKind,
    ToolRecalled,
)
from station.store._accounts._accounts import OWN_ADMINS, rewrite, user_of
from station.store._journal._chain import Journal, Writer, entries_of, entries_since
from station.store._plant._set_up import has_recalled
from station.store._plant._wire import Bookmark
from station.store._setup._versions import versions_in, versions_of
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
    known = {entry.hash.hex() for entry in originals}
    lost = [event for event in copies if event.origin and event.origin.hash not in known]
    if not lost:
        return
    accounts = defaultdict(list)
    with log.writing() as writer:
        for event in lost:
            if isinstance(event, AccountChanged):
                accounts[event.user.name].append(event)
            elif isinstance(event, ToolRecalled):
                _recall(writer, bench, event)
        for name, changes in accounts.items():
            _revoke(writer, name, changes)


def _recall(writer: Writer, bench: str, recall: ToolRecalled) -> None:
    """The plant numbers a tool's versions otherwise, so they are matched by their papers."""
    connection, plant, name = writer.connection, writer.head.station, recall.tooling.id
    theirs = versions_of(connection, bench, DocumentKind.TOOLING, name)
    recalled = {papers(each.content) for each in theirs if each.version <= recall.tooling.version}
    entries = versions_in(connection, plant, Subject(SubjectKind.TOOLING, name))
    ours = [
        entry.event for entry in (*entries, *entries_since(connection, plant, 0, [ToolRecalled]))
    ]
    same = [x.ref for x in ours if isinstance(x, Imported) and papers(x.content) in recalled]
    if same and recall.origin and not has_recalled(ours, same[-1], recall):
        writer.append(recall.model_copy(update={"tooling": same[-1]}), recall.origin.actor)


def _revoke(writer: Writer, name: str, lost: Sequence[AccountChanged]) -> None:
    """Repeat the lost restrictions. Later changes stay, and so does the last administrator."""
    connection, last, origin = writer.connection, lost[-1].user, lost[-1].origin
    row = connection.execute(select(users).where(users.c.name == name)).mappings().first()
    if not (row and origin):
        return
    user, may_go = user_of(row), connection.scalars(OWN_ADMINS).all() != [name]
    changes = entries_of(connection, AccountChanged, writer.head.station)
    later = {x.change for entry, x in changes if x.user.name == name and entry.time > origin.at}
    if may_go and user.active and not last.active and AccountChange.REACTIVATED not in later:
        user = user.model_copy(update={"active": False})
        rewrite(writer, user, origin.actor, AccountChange.DEACTIVATED)
    kinds = {event.change for event in lost}
    if AccountChange.ADDED in later | kinds:
        return  # This account was made apart from that one, with a role and secrets of its own.
    is_demoted = _RANKS.index(last.role) < _RANKS.index(user.role)
    if may_go and is_demoted and AccountChange.ROLE not in later:
        user = user.model_copy(update={"role": last.role})
        rewrite(writer, user, origin.actor, AccountChange.ROLE)
    for change in sorted(kinds.intersection(_SECRETS) - later):
        rewrite(writer, user, origin.actor, change, **{_SECRETS[change]: ""})
