"""Which version of the plant's recipes and tooling each of its benches has."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from station.language import ROLES
from station.model import DeniedError, Document, Role, Subject, SubjectKind, User, say, subject_of
from station.quality._setup._catalogue import Catalogue
from station.quality._setup._listed import Listed
from station.quality._setup._tools import Tool
from station.store import Store


@dataclass(frozen=True)
class Spread:
    """`versions` go by the plant's numbers. The `clashing` benches keep their own."""

    document: Document
    versions: Mapping[str, int | None]
    clashing: Sequence[str]

    @property
    def behind(self) -> list[str]:
        return [bench for bench, its in self.versions.items() if its != self.document.version]

    @property
    def by_version(self) -> list[tuple[int | None, list[str]]]:
        benches = defaultdict(list)
        for bench, version in self.versions.items():
            benches[version].append(bench)
        return sorted(benches.items(), key=lambda pair: -(pair[0] or 0))


class Rollout:
    """The plant's page asks every few seconds, so the answer is kept until something changes."""

    def __init__(self, store: Store, catalogue: Catalogue) -> None:
        self._store, self._catalogue = store, catalogue
        self._kept: tuple[object, dict[Subject, Spread]] = (None, {})

    def spreads(self) -> Mapping[Subject, Spread]:
        """Which bench has which version of each document. Empty if there is no bench."""
        following, benches = self._store.following, self._store.benches.names()
        if not benches:
            return {}
        clashing = defaultdict(list)
        for clash in following.clashes():
            clashing[subject_of(clash.event)].append(clash.station)
        as_of = (benches, dict(clashing), self._store.documents.last_change())
        if as_of != self._kept[0]:
            versions = following.versions()
            listed: list[Listed | Tool] = [*self._catalogue.recipes().values()]
            listed += self._catalogue.tools()
            spreads = {}
            for each in listed:
                subject = Subject(SubjectKind(each.document.kind), each.document.id)
                held = versions.get(subject, {})
                spreads[subject] = _spread(each.document, benches, held, clashing[subject])
            self._kept = as_of, spreads
        return self._kept[1]


def _spread(
    document: Document, benches: Sequence[str], versions: Mapping[str, int], clashing: Sequence[str]
) -> Spread:
    meant = (x for x in benches if x in versions or document.content.get("bench") in (None, x))
    return Spread(document, {x: versions.get(x) for x in meant if x not in clashing}, clashing)


def give_way(store: Store, subject: Subject, user: User) -> None:
    """Lets the plant's document or account replace the bench's own, at its next report."""
    if subject.shelf is SubjectKind.ACCOUNT and not user.may(Role.ADMIN):
        raise DeniedError(say("wrong_role", "This needs the role {role}.", role=ROLES[Role.ADMIN]))
    store.following.give_way(subject, user.name)
