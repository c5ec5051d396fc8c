"""The bench's end: enters what its plant hands it. Also the clashes, and who has which version."""

from collections import defaultdict
from collections.abc import Mapping

from sqlalchemy import ColumnElement, func, select

from station import model
from station.model import Imported, NotFoundError, Subject, SubjectKind, printable, say, subject_of
from station.store._accounts._accounts import last_admin
from station.store._journal._chain import Journal, entries_since
from station.store._plant._clashes import Clash, clashes_in
from station.store._plant._following_accounts import is_last_admin, take_accounts
from station.store._plant._wire import PlantReply
from station.store._sql._tables import followers, taken

# After one of these, the plant would hand out something else.
_OVERTAKING = (
    *(Imported, model.Retired, model.ToolRecalled, model.Yielded),
    *(model.LotChanged, model.LotCorrected),
)


class Following:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database, self._station = log, log.database, log.station

    def enter(self, reply: PlantReply) -> list[str] | None:
        """Gives the accounts whose sessions it ended. None if the reply is out of date."""
        with self._journal.writing() as writer:
            if entries_since(writer.connection, self._station, reply.head.seq, _OVERTAKING):
                return None
            for entry in reply.entries:
                writer.adopt(entry)
            return take_accounts(writer, reply.accounts) if reply.accounts else []

    def clashes(self) -> list[Clash]:
        """Its own while it is joined; at a plant, those of its benches."""
        with self._database.reading() as connection:
            found = clashes_in(connection)
        return [each for each in found if self._journal.joined or each.station != self._station]

    def clash(self, subject: Subject) -> Clash:
        for each in self.clashes():
            if (each.station, subject_of(each.event)) == (self._station, subject):
                return each
        problem = say("no_clash", "“{name}” has no clash here.", name=printable(subject.name))
        raise NotFoundError(problem)

    def give_way(self, subject: Subject, actor: str) -> None:
        if not self.clash(subject).yielded:
            with self._journal.writing() as writer:
                if subject.shelf is SubjectKind.ACCOUNT and is_last_admin(writer, subject.name):
                    raise last_admin(subject.name)
                writer.append(model.Yielded(shelf=subject.shelf, name=subject.name), actor)

    def versions(self) -> Mapping[Subject, Mapping[str, int]]:
        """At a plant: the last of its versions that each bench has."""
        last = select(func.max(taken.c.entry)).where(*self._versions_of_the_benches())
        last = last.group_by(taken.c.station, taken.c.shelf, taken.c.name)
        found: dict[Subject, dict[str, int]] = defaultdict(dict)
        for row in self._database.rows(select(taken).where(taken.c.entry.in_(last))):
            found[Subject(SubjectKind(row.shelf), row.name)][row.station] = row.version
        return found

    def first_taken(self, subject: Subject) -> dict[str, int]:
        """At a plant: the entry with which each bench first took it."""
        named = taken.c.shelf == subject.shelf.value, taken.c.name == subject.name
        query = select(taken.c.station, func.min(taken.c.entry)).group_by(taken.c.station)
        rows = self._database.rows(query.where(*named, *self._versions_of_the_benches()))
        return {row[0]: row[1] for row in rows}

    def _versions_of_the_benches(self) -> tuple[ColumnElement[bool], ...]:
        benches = select(followers.c.station).where(followers.c.plant == self._station)
        return taken.c.kind == Imported.kind, taken.c.station.in_(benches)
