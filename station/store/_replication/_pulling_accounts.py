"""How a following bench keeps the plant's accounts beside its own."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import select

from station.model import (
    AccountChange,
    AccountChanged,
    Clashed,
    Event,
    Subject,
    SubjectKind,
    Yielded,
)
from station.replication import source_of
from station.store._accounts._accounts import user_of
from station.store._journal._chain import Journal, Writer, entries_of
from station.store._journal._entry import Entry
from station.store._replication._pulling import actor_of, pulled_on
from station.store._sql._tables import sessions, users

_Row = Mapping[Any, Any]
_SIGNATURE = ("full_name", "title")


def pull_accounts(
    log: Journal, theirs: Sequence[_Row], published: Mapping[Subject, Sequence[Event]]
) -> list[str]:
    """Gives the names whose sessions were ended. `published` has the plant's entries on each.

    Rows are compared too, since a restored bench has the entries and yet its old accounts.
    """
    with log.database.reading() as connection:
        ours = {row["name"]: row for row in connection.execute(select(users)).mappings()}
    badges = {row["badge_hash"] for row in ours.values() if not row["from_plant"]}
    own: dict[str, list[_Row]] = defaultdict(list)
    for each in (each for each in ours.values() if not each["from_plant"]):
        own[each["name"].casefold()].append(each)  # Signing in ignores letter case.
    ended = []
    for row in theirs:
        if changes := published.get(Subject(SubjectKind.ACCOUNT, row["name"])):
            # A badge that an own account has stays that account's.
            badge = None if row["badge_hash"] in badges else row["badge_hash"]
            wanted = {**row, "from_plant": True, "badge_hash": badge}
            ended += _meet(log, ours.get(row["name"]), own[row["name"].casefold()], wanted, changes)
    named = {row["name"] for row in theirs}
    for name, row in ours.items():
        # One that the plant no longer has, nobody could revoke.
        if theirs and row["from_plant"] and row["active"] and name not in named:
            gone = {**row, "active": False}
            event = AccountChanged(user=user_of(gone), change=AccountChange.DEACTIVATED)
            with log.writing() as writer:
                _write(writer, gone, [event], signs_out=True)
            ended.append(name)
    return ended


def _meet(
    log: Journal, ours: _Row | None, own: Sequence[_Row], wanted: _Row, changes: Sequence[Event]
) -> list[str]:
    """`own` are the bench's accounts of that name, in any letter case."""
    subject = Subject(SubjectKind.ACCOUNT, wanted["name"])
    if own and not _has_yielded(log, subject):
        # One that was pulled before the bench made its own must still hear of a revocation.
        signs_out = ours and ours["from_plant"] and _pull(log, ours, wanted, changes)
        _show_clash(log, subject, changes[-1])
        return [subject.name] if signs_out else []
    others = [row for row in own if row["name"] != subject.name]
    if _pull(log, ours, wanted, changes, replacing=others):
        return [subject.name, *(row["name"] for row in others)]
    return []


def _open_clash(log: Journal, subject: Subject) -> Entry | None:
    with log.database.reading() as connection:
        earlier = pulled_on(connection, log.station, subject)
    return earlier[-1] if earlier and isinstance(earlier[-1].event, Clashed) else None


def _show_clash(log: Journal, subject: Subject, change: Event) -> None:
    if not _open_clash(log, subject):
        clash = Clashed(shelf=subject.shelf, name=subject.name, origin=change.origin)
        log.append(clash, actor_of(clash))


def _has_yielded(log: Journal, subject: Subject) -> bool:
    if not (clash := _open_clash(log, subject)):
        return False
    with log.database.reading() as connection:
        yields = entries_of(connection, Yielded, log.station)
    return any(entry.number > clash.number and (x.shelf, x.name) == subject for entry, x in yields)


def _pull(
    log: Journal,
    ours: _Row | None,
    wanted: _Row,
    changes: Sequence[Event],
    replacing: Sequence[_Row] = (),
) -> bool:
    with log.database.reading() as connection:
        entries = pulled_on(connection, log.station, Subject(SubjectKind.ACCOUNT, wanted["name"]))
    earlier = [entry.event for entry in entries if entry.kind == AccountChanged.kind]
    if ours and ours["from_plant"] and earlier and _is_later(earlier[-1], changes[-1]):
        return False  # The plant was put back, and must not undo a revocation by that.
    heard = set(map(source_of, earlier))
    known = [place for place, change in enumerate(changes) if source_of(change) in heard]
    new = changes[known[-1] + 1 :] if known else changes[-1:]
    differing = {key for key in wanted if not ours or ours[key] != wanted[key]}
    if not (new or differing or replacing):
        return False
    signs_out = bool(replacing or differing - set(_SIGNATURE)) or any(map(_signs_out, new))
    with log.writing() as writer:
        for row in replacing:
            _remove(writer, row)
        _write(writer, wanted, new or changes[-1:], signs_out=signs_out)
    return signs_out


def _is_later(one: Event, other: Event) -> bool:
    return bool(one.origin and other.origin and one.origin.at > other.origin.at)


def _signs_out(event: Event) -> bool:
    return isinstance(event, AccountChanged) and event.change is not AccountChange.SIGNATURE


def _write(writer: Writer, row: _Row, events: Sequence[Event], *, signs_out: bool) -> None:
    connection = writer.connection
    connection.execute(users.delete().where(users.c.name == row["name"]))
    connection.execute(users.insert(), dict(row))
    if signs_out:
        connection.execute(sessions.delete().where(sessions.c.user_name == row["name"]))
    for event in events:
        writer.append(event, actor_of(event))


def _remove(writer: Writer, row: _Row) -> None:
    gone = {**row, "active": False}
    event = AccountChanged(user=user_of(gone), change=AccountChange.DEACTIVATED)
    _write(writer, gone, [event], signs_out=True)
    writer.connection.execute(users.delete().where(users.c.name == row["name"]))
