"""How a following bench enters the plant's recipes and tooling, and who has what."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from station.model import (
    AccountChanged,
    Clashed,
    DocumentKind,
    Event,
    Followed,
    Imported,
    NotFoundError,
    Picture,
    Retired,
    Subject,
    SubjectKind,
    ToolRecalled,
    Yielded,
    printable,
    say,
    subject_of,
)
from station.replication import Held
from station.store._accounts._accounts import OWN_ADMINS, last_admin
from station.store._journal._chain import Journal, entries_of
from station.store._journal._entry import Entry
from station.store._projections._plant_rows import followers_of, plant_of
from station.store._setup._documents import versions_in
from station.store._sql._tables import WITHOUT_EVIDENCE, documents, followers, journal, taken

_OF_THE_BENCH = (ToolRecalled, Retired, Yielded)
# A clash lasts until one of these is pulled.
_SETTLING = (Imported.kind, AccountChanged.kind)


@dataclass(frozen=True)
class Consignment:
    """What is to be entered on one name, if the bench still has so many `versions` of it."""

    subject: Subject
    versions: int
    events: Sequence[tuple[Event, Picture | None]]


@dataclass(frozen=True)
class Clash:
    """`yielded`: it ends as soon as the bench reaches the plant."""

    station: str
    event: Clashed
    yielded: bool


class Pulling:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database, self._station = log, log.database, log.station

    def plant(self, bench: str | None = None) -> str | None:
        """The service that it follows."""
        with self._database.reading() as connection:
            return plant_of(connection, bench or self._station)

    def followers(self) -> list[str]:
        with self._database.reading() as connection:
            return followers_of(connection, self._station)

    def follow(self, plant: str | None) -> None:
        if self.plant() != plant:
            self._journal.append(Followed(plant=plant), "settings")

    def last_own_change(self) -> tuple[int | None, ...]:
        last = select(func.max(journal.c.number))
        with self._database.reading() as connection:
            kinds = (Imported.kind, Retired.kind, Yielded.kind)
            return tuple(connection.scalar(last.where(journal.c.kind == kind)) for kind in kinds)

    def sources(self) -> set[str]:
        """The hash of each of the plant's entries on recipes and tooling that was pulled."""
        query = select(taken.c.source).where(
            taken.c.station == self._station,
            taken.c.shelf.in_(list(DocumentKind)),
            taken.c.kind != Clashed.kind,
        )
        with self._database.reading() as connection:
            return set(connection.scalars(query))

    def own(self) -> set[Subject]:
        """The recipes and tools whose newest version, or any retirement, was entered here."""
        newest = (
            select(func.max(documents.c.entry).label("entry"), documents.c.kind, documents.c.name)
            .where(documents.c.station == self._station, documents.c.kind.in_(list(SubjectKind)))
            .group_by(documents.c.kind, documents.c.name)
            .subquery()
        )
        query = select(newest).where(~select(taken).where(taken.c.entry == newest.c.entry).exists())
        with self._database.reading() as connection:
            found = {Subject(SubjectKind(row.kind), row.name) for row in connection.execute(query)}
            retired = (event for _, event in entries_of(connection, Retired, self._station))
            return found | {Subject(SubjectKind(x.document), x.id) for x in retired if not x.origin}

    def held(self, subjects: Iterable[Subject]) -> dict[Subject, Held]:
        with self._database.snapshot() as connection:
            own = [
                x for kind in _OF_THE_BENCH for x, _ in entries_of(connection, kind, self._station)
            ]
            return {each: self._held(connection, each, own) for each in subjects}

    def enter(self, consignments: Sequence[Consignment]) -> list[Entry]:
        """In one transaction. One that the bench's own QA has overtaken is left for next time."""
        entered = []
        with self._journal.writing() as writer:
            for each in consignments:
                if (
                    len(versions_in(writer.connection, self._station, each.subject))
                    == each.versions
                ):
                    entered += [
                        writer.append(x, actor_of(x), picture) for x, picture in each.events
                    ]
        return entered

    def clashes(self) -> list[Clash]:
        """Of every following bench that is known here."""
        later = taken.alias("later")
        overtaken = select(later).where(
            *(later.c[key] == taken.c[key] for key in ("station", "shelf", "name")),
            later.c.kind.in_((*_SETTLING, Clashed.kind)),
            later.c.entry > taken.c.entry,
        )
        query = WITHOUT_EVIDENCE.join(taken, taken.c.entry == journal.c.number).where(
            journal.c.kind == Clashed.kind,
            taken.c.station.in_(select(followers.c.station)),
            ~overtaken.exists(),
        )
        with self._database.reading() as connection:
            entries = list(map(Entry.of, connection.execute(query.order_by(journal.c.number))))
            yields = {
                (x.station, subject_of(y)): x.number for x, y in entries_of(connection, Yielded)
            }
        return [
            Clash(x.station, x.event, yields.get((x.station, subject_of(x.event)), 0) > x.number)
            for x in entries
            if isinstance(x.event, Clashed)
        ]

    def give_way(self, subject: Subject, actor: str) -> None:
        if not self.clash(subject).yielded:
            if subject.shelf is SubjectKind.ACCOUNT:
                self._require_an_admin_besides(subject.name)
            self._journal.append(Yielded(shelf=subject.shelf, name=subject.name), actor)

    def clash(self, subject: Subject) -> Clash:
        for each in self.clashes():
            if (each.station, subject_of(each.event)) == (self._station, subject):
                return each
        problem = say("no_clash", "“{name}” has no clash here.", name=printable(subject.name))
        raise NotFoundError(problem)

    def versions(self) -> Mapping[Subject, Mapping[str, int]]:
        """At a plant: the last of its versions that each bench has."""
        last = select(func.max(taken.c.entry)).where(
            taken.c.kind == Imported.kind,
            taken.c.station.in_(
                select(followers.c.station).where(followers.c.plant == self._station)
            ),
        )
        last = last.group_by(taken.c.station, taken.c.shelf, taken.c.name)
        found: dict[Subject, dict[str, int]] = defaultdict(dict)
        with self._database.reading() as connection:
            for row in connection.execute(select(taken).where(taken.c.entry.in_(last))):
                found[Subject(SubjectKind(row.shelf), row.name)][row.station] = row.version
        return found

    def first_taken(self, subject: Subject) -> dict[str, int]:
        """At a plant: the entry with which each following bench first pulled it."""
        query = select(taken.c.station, func.min(taken.c.entry)).where(
            taken.c.station.in_(self.followers()),
            taken.c.shelf == subject.shelf.value,
            taken.c.name == subject.name,
            taken.c.kind == Imported.kind,
        )
        with self._database.reading() as connection:
            return {row[0]: row[1] for row in connection.execute(query.group_by(taken.c.station))}

    def _require_an_admin_besides(self, name: str) -> None:
        """The plant's account replaces the bench's own in any letter case."""
        yielded = (x.event for x in self.clashes() if x.yielded and x.station == self._station)
        leaving = {x.name.casefold() for x in yielded if x.shelf is SubjectKind.ACCOUNT}
        with self._database.reading() as connection:
            admins = {each.casefold() for each in connection.scalars(OWN_ADMINS)}
        if admins - leaving == {name.casefold()}:
            raise last_admin(name)

    def _held(self, connection: Connection, subject: Subject, own: Sequence[Entry]) -> Held:
        entries = [
            *versions_in(connection, self._station, subject),
            *pulled_on(connection, self._station, subject),
            *(entry for entry in own if subject_of(entry.event) == subject),
        ]
        in_order = sorted({entry.number: entry.event for entry in entries}.items())
        return Held.of(self._station, [event for _, event in in_order])


def pulled_on(connection: Connection, bench: str, subject: Subject) -> list[Entry]:
    """Oldest first."""
    query = WITHOUT_EVIDENCE.join(taken, taken.c.entry == journal.c.number).where(
        taken.c.station == bench, taken.c.shelf == subject.shelf.value, taken.c.name == subject.name
    )
    return list(map(Entry.of, connection.execute(query.order_by(taken.c.entry))))


def actor_of(event: Event) -> str:
    return event.origin.actor if event.origin else "plant"
