"""What a bench lacks of its plant's journal: set-up, decisions on its lots, and accounts."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import chain

from sqlalchemy import Connection, select

from station import model
from station.model import Event, Role, Subject, SubjectKind, subject_of
from station.store._accounts._accounts import user_of
from station.store._journal._chain import entries_of, entries_since
from station.store._journal._entry import Entry
from station.store._journal._forwarding import ENOUGH_BYTES
from station.store._plant._set_up import recalls_to_hand, to_hand
from station.store._plant._wire import Account, Bookmark, seal_of
from station.store._projections._lot_rows import lot_key
from station.store._setup._versions import versions_in
from station.store._sql._tables import (
    WITHOUT_EVIDENCE,
    alarms,
    handed,
    journal,
    lots,
    mentions,
    records,
    taken,
    users,
)

# The bench enters a reply in one transaction, and cannot store a cycle meanwhile.
_ENOUGH_ENTRIES = 50
_SETTINGS = (
    *(model.Retired, model.ToolRecalled, model.Pictured, model.BaselineFrozen, model.SeveritySet),
    *(model.Clashed, model.Yielded),
)
_SET_UP = (model.Imported, model.AccountChanged, *_SETTINGS)


class Handout:
    """One reply's content. It looks only at what either journal has gained since the mark."""

    def __init__(
        self, connection: Connection, plant: str, bench: str, key: bytes, mark: Bookmark | None
    ) -> None:
        self._connection, self._plant, self._bench = connection, plant, bench
        self._key = key
        self._plant_seq, self._bench_seq = (mark.plant.seq, mark.bench.seq) if mark else (0, 0)

    def entries(self, unreadable: Collection[Subject]) -> list[Entry]:
        """The next few copies. Tooling comes first, so that no recall waits behind recipes."""
        documents = (each for each in self._changed if each.shelf is not SubjectKind.ACCOUNT)
        in_order = sorted(documents, key=lambda each: (each.shelf is not SubjectKind.TOOLING, each))
        set_up = (self._set_up(each, each in unreadable) for each in in_order)
        copies: list[Entry] = []
        for events in chain(set_up, self._decisions()):
            copies += map(self._copy, events)
            if len(copies) >= _ENOUGH_ENTRIES or sum(x.size for x in copies) >= ENOUGH_BYTES:
                break
        return copies

    def accounts(self) -> list[Account]:
        """All of them, if any has changed. The plant itself checks other roles' passwords."""
        if self._plant_seq and all(each.shelf is not SubjectKind.ACCOUNT for each in self._changed):
            return []
        entries = entries_of(self._connection, model.AccountChanged, self._plant)
        last = {(event.user.name, event.change): entry for entry, event in entries}
        changes = defaultdict(list)
        for (name, _), entry in sorted(last.items(), key=lambda item: item[1].seq):
            changes[name].append(self._copy(entry.handed_down()))
        accounts = []
        for row in self._connection.execute(select(users)).mappings():
            user = user_of(row)
            is_needed = user.role is Role.OPERATOR and user.active
            names = ("password_hash", "pin_hash", "badge_hash") if is_needed else ()
            secrets = {name: row[name] for name in names}
            accounts.append(Account(user=user, changes=changes[user.name], **secrets))
        return [account for account in accounts if account.changes]

    @cached_property
    def _changed(self) -> set[Subject]:
        """The names in the plant's entries that the bench has not copied, and in its own ones."""
        connection = self._connection
        theirs = entries_since(connection, self._plant, self._plant_seq, _SET_UP)
        ours = entries_since(connection, self._bench, self._bench_seq, _SET_UP)
        query = select(taken.c.entry, taken.c.source).where(taken.c.station == self._bench)
        copies = {row[0]: row[1] for row in connection.execute(query)} if theirs or ours else {}
        heard = set(copies.values())
        unheard = (entry for entry in theirs if entry.hash.hex() not in heard)
        own = (entry for entry in ours if entry.number not in copies)
        return {subject for x in chain(unheard, own) if (subject := subject_of(x.event))}

    @cached_property
    def _settings(self) -> dict[tuple[str, Subject | None], list[Entry]]:
        """Each end's entries on each recipe or tool, but for the versions."""
        found = defaultdict(list)
        for station in (self._plant, self._bench):
            for entry in entries_since(self._connection, station, 0, _SETTINGS):
                found[station, subject_of(entry.event)].append(entry)
        return found

    def _set_up(self, subject: Subject, is_unreadable: bool) -> list[Event]:
        published = [entry.handed_down() for entry in self._entries_on(subject, self._plant)]
        ours = [entry.event for entry in self._entries_on(subject, self._bench)]
        if is_unreadable:
            return list(recalls_to_hand(ours, published))
        return to_hand(self._bench, ours, published)

    def _entries_on(self, subject: Subject, station: str) -> list[Entry]:
        versions = versions_in(self._connection, station, subject)
        return sorted([*versions, *self._settings[station, subject]], key=lambda each: each.seq)

    def _decisions(self) -> Iterator[list[Event]]:
        marked = select(journal.c.number).filter_by(station=self._plant, seq=self._plant_seq)
        query = WITHOUT_EVIDENCE.join(handed, handed.c.entry == journal.c.number).where(
            handed.c.station == self._bench,
            handed.c.entry > (self._connection.scalar(marked) or 0),
            ~select(taken)
            .where(taken.c.source == handed.c.source, taken.c.station + "" == self._bench)
            .exists(),
        )
        unheard = {row.number: Entry.of(row) for row in self._connection.execute(query)}
        if not unheard:
            return
        changed = select(lots).where(lots.c.station == self._bench, lots.c.shaken >= min(unheard))
        names: dict[int, str] = {}
        for lot in self._connection.execute(changed).all():
            about = select(mentions.c.entry).where(mentions.c.record == lot_key(lot.first))
            its = [unheard[x] for x in sorted(self._connection.scalars(about)) if x in unheard]
            names |= {entry.number: lot.name for entry in _not_overtaken(its, lot.state)}
        for number in sorted(names):
            yield list(self._decision(unheard[number].handed_down(), names[number]))

    def _decision(self, event: Event, lot: str) -> Iterator[Event]:
        """As the bench is to enter it: under the lot's present name, and on its own records."""
        match event:
            case model.Decided():
                its = records.c.id.in_(event.records), records.c.station + "" == self._bench
                ours = set(self._connection.scalars(select(records.c.id).where(*its)))
                kept = tuple(each for each in event.records if each in ours)
                yield event.model_copy(update={"records": kept})
            case model.LotChanged():
                # What was released is the plant's to prove, from its own history.
                yield event.model_copy(update={"lot": lot, "release": None})
            case _:
                yield event.model_copy(update={"lot": lot})
        if isinstance(event, model.FindingAnswered):
            # End the finding's alarm too, or the operator would still be asked to answer it.
            alarm = event.finding.partition(":")[2]
            if self._connection.scalar(select(alarms.c.entry).filter_by(id=alarm, answer=None)):
                yield model.AlarmAnswered(
                    alarm=alarm, cause=event.reason, action="–", origin=event.origin
                )

    def _copy(self, event: Event) -> Entry:
        origin, picture = event.origin, None
        if not origin:
            return Entry.loose(event, "plant")
        if isinstance(event, model.Pictured):
            original = select(journal.c.evidence).filter_by(station=origin.station, seq=origin.seq)
            picture = self._connection.scalar(original)
        seal = seal_of(self._key, Entry.loose(event, origin.actor))
        sealed = event.model_copy(update={"origin": origin.model_copy(update={"seal": seal})})
        return Entry.loose(sealed, origin.actor, picture)


def _not_overtaken(entries: list[Entry], state: str) -> list[Entry]:
    """Leaves out changes of state that the bench overtook, by closing or joining the lot."""
    changes = {x.number: x.event.state for x in entries if isinstance(x.event, model.LotChanged)}
    last = max((number for number, its in changes.items() if its == state), default=0)
    return [entry for entry in entries if entry.number not in changes or entry.number <= last]
