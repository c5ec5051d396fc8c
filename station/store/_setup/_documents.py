"""Versions of recipes, tooling and rules."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Select, func, select

from station.methods import (
    Setup,
    parse_device,
    parse_recipe,
    set_up,
    set_up_stored,
)
from station.model import (
    CHECK_STANDARD,
    DEVICE_KINDS,
    JUDGEMENT,
    CheckStandard,
    ConflictError,
    Device,
    Document,
    DocumentKind,
    Imported,
    Job,
    NotFoundError,
    Pictured,
    Recipe,
    Retired,
    Rules,
    Salvaged,
    Tooling,
    Version,
    nearest_version,
    posts_of,
    printable,
    say,
    suggest,
    unknown_document,
)
from station.store._journal._chain import Journal, Writer
from station.store._setup._admission import (
    kind_and_name,
    last_version,
    overtaken,
    require_a_fresh_reason,
    require_a_usable_standard,
    require_no_namesake,
    require_own,
    says_the_same,
)
from station.store._setup._versions import (
    DOCUMENTS,
    OF_A_DOCUMENT,
    document_of,
    from_row,
    last_entry,
    named_versions,
    only_current,
)
from station.store._sql._tables import documents, journal

_BATCH = 500


class _Tools(NamedTuple):
    """A station's devices in use and its check standards, as of that entry."""

    as_of: int | None
    devices: list[tuple[Version, Device]]
    standards: list[Document]


class Documents:
    def __init__(self, log: Journal) -> None:
        self._journal, self._database = log, log.database
        self._tools: dict[str, _Tools] = {}

    def add(
        self, new: Sequence[Recipe | Tooling | Rules], author: str
    ) -> list[tuple[Document, bool]]:
        """Store all or none. Each comes back with whether it made a new version."""
        with self._journal.writing() as writer:
            # A check standard goes in after the recipe and the tooling that it is for.
            order = sorted(range(len(new)), key=lambda place: isinstance(new[place], CheckStandard))
            added = {place: self._add(writer, new[place], author) for place in order}
            return [added[place] for place in range(len(new))]

    def foresee(self, new: Sequence[Recipe | Tooling]) -> list[tuple[Document | None, bool]]:
        """Each one's newest version, and whether `add` would make another."""
        stored = {
            (x.kind, x.id): x
            for kind in {kind_and_name(x)[0] for x in new}
            for x in self.current(kind)
        }
        lasts = [stored.get(kind_and_name(each)) for each in new]
        return [(x, not (x and says_the_same(x, its))) for x, its in zip(lasts, new, strict=True)]

    def revise(self, new: Recipe | Tooling, based_on: int, author: str) -> tuple[Document, bool]:
        """As `add`, but refused unless `based_on` is the newest version (0 for a new document)."""
        with self._journal.writing() as writer:
            return self.revise_in(writer, new, based_on, author)

    def revise_in(
        self, writer: Writer, new: Recipe | Tooling, based_on: int, author: str
    ) -> tuple[Document, bool]:
        last = last_version(writer, *kind_and_name(new))
        if (last.version if last else 0) != based_on:
            raise ConflictError(overtaken(new.id, last, based_on))
        return self._add(writer, new, author)

    def require_own(self, kind: DocumentKind, name: str) -> None:
        """Refuse a document that came from the plant, while the bench is joined."""
        require_own(self._journal, self.newest(kind, name))

    def history(self, kind: DocumentKind, name: str) -> list[Document]:
        """This station's versions of a document, newest first."""
        return self._all(named_versions(self._journal.station, kind, name)) or [
            self.newest(kind, name)
        ]

    def get(self, kind: DocumentKind, ref: Version, station: str | None = None) -> Document:
        query = named_versions(station or self._journal.station, kind, ref.id)
        return self._one(query.where(documents.c.version == ref.version), kind, ref.id)

    def used(self, kind: DocumentKind, ref: Version, station: str | None = None) -> Document:
        """The version that a record names. Another stands in for one that a salvage lost."""
        try:
            return self.get(kind, ref, station)
        except NotFoundError:
            versions = self._all(named_versions(station or self._journal.station, kind, ref.id))
            if not (versions and self._journal.every(Salvaged)):
                raise
        by_number = {each.version: each for each in versions}
        return by_number[nearest_version(ref.version, by_number)]

    def newest(self, kind: DocumentKind, name: str, station: str | None = None) -> Document:
        return self._one(named_versions(station or self._journal.station, kind, name), kind, name)

    def job(
        self, recipe: str, tooling: str | None, *, station: str | None = None, **labels: object
    ) -> Job:
        """A job with the newest versions of both, and of the devices that it uses."""
        drawing = self.newest(DocumentKind.RECIPE, recipe, station)
        in_use = self._tools_of(station or self._journal.station).devices
        posts = posts_of(set_up(parse_recipe(drawing.content)).plan) if in_use else ()
        devices = []
        for post in posts:
            devices += [ref for ref, device in in_use if device.post == post]
        tool = self.newest(DocumentKind.TOOLING, tooling, station).ref if tooling else None
        versions = {"recipe": drawing.ref, "tooling": tool, "devices": devices}
        return Job.model_validate(versions | labels)

    def setup(
        self,
        job: Job,
        rules: Version | None = None,
        station: str | None = None,
        judgement: int = JUDGEMENT,
    ) -> Setup:
        """Build the set-up from the versions that the job names. With no `rules`, use defaults."""

        def content(kind: DocumentKind, version: Version) -> dict[str, Any]:
            return self.used(kind, version, station).content

        return set_up_stored(
            content(DocumentKind.RECIPE, job.recipe),
            content(DocumentKind.TOOLING, job.tooling) if job.tooling else None,
            content(DocumentKind.RULES, rules) if rules else {},
            judgement,
            [content(DocumentKind.TOOLING, device) for device in job.devices],
        )

    def every_version(self, recipes: Sequence[str]) -> list[Document]:
        """Every version of the named recipes, from any station, oldest first."""
        named = (documents.c.kind == DocumentKind.RECIPE.value) & documents.c.name.in_(recipes)
        return self._all(DOCUMENTS.where(named).order_by(documents.c.entry))

    def current(
        self, kind: DocumentKind, station: str | None = None, *, own: bool = False
    ) -> list[Document]:
        """The newest version of each of a station's documents of a kind.

        With `own`, those that it pulled from its plant are left out.
        """
        query = only_current(DOCUMENTS, station or self._journal.station, kind, own)
        return self._all(query.order_by(documents.c.name))

    def current_entries(self, kind: DocumentKind, station: str, *, own: bool = False) -> list[int]:
        """The numbers of the journal entries that made what `current` gives."""
        return self._database.values(only_current(select(documents.c.entry), station, kind, own))

    def made_by(self, entries: Sequence[int]) -> Iterator[tuple[int, Document]]:
        """Few are in memory at a time."""
        for start in range(0, len(entries), _BATCH):
            these = journal.c.number.in_(entries[start : start + _BATCH])
            for row in self._database.rows(select(journal.c.number, *OF_A_DOCUMENT).where(these)):
                yield row.number, from_row(row)

    def last_change(self) -> tuple[int | None, ...]:
        """A value that changes whenever a document, a retirement or a picture is entered."""
        last = select(func.max(journal.c.number))
        kinds = (Imported.kind, Retired.kind, Pictured.kind)
        # Other stations' entries may be committed out of their order.
        every = select(func.count()).select_from(documents)
        queries = (every, *(last.where(journal.c.kind == kind) for kind in kinds))
        with self._database.reading() as connection:
            return tuple(map(connection.scalar, queries))

    def retired(self, kind: DocumentKind, station: str | None = None) -> dict[str, Retired]:
        events = (event for _, event in self._journal.every(Retired, station))
        last = {event.id: event for event in events if event.document is kind}
        return {name: event for name, event in last.items() if not event.back}

    def retire(self, change: Retired, actor: str) -> None:
        self.require_own(change.document, change.id)
        document = self.newest(change.document, change.id)
        if document.content.get("kind") in DEVICE_KINDS:
            raise ConflictError(say("is_a_device", "Edit the device, and take off “in use”."))
        if (change.id in self.retired(change.document)) == change.back:
            self._journal.append(change, actor)

    def require_in_use(self, recipe: str, tooling: str | None) -> None:
        for kind, name in ((DocumentKind.RECIPE, recipe), (DocumentKind.TOOLING, tooling)):
            if name in self.retired(kind):
                raise ConflictError(say("retired", "“{name}” is retired. Ask QA.", name=name))

    def stations(self) -> list[str]:
        """The stations that have any document here."""
        return sorted(self._database.values(select(documents.c.station).distinct()))

    def devices_in_use(self) -> list[Device]:
        return [device for _, device in self._tools_of(self._journal.station).devices]

    def devices_entered_after(self, entry: int) -> list[Document]:
        """Every version of a device from then on, oldest first."""
        later = DOCUMENTS.where(
            documents.c.station == self._journal.station,
            documents.c.kind == DocumentKind.TOOLING.value,
            documents.c.entry > entry,
        )
        tools = self._all(later.order_by(documents.c.entry))
        return [each for each in tools if each.content["kind"] in DEVICE_KINDS]

    def standards_on(self, tooling: str | None) -> list[Document]:
        """The check standards that are kept with this tooling, but for the retired."""
        every = self._tools_of(self._journal.station).standards
        kept = [each for each in every if each.content.get("tooling") == tooling]
        retired = self.retired(DocumentKind.TOOLING) if kept else {}
        return [each for each in kept if each.id not in retired]

    def newest_at(self, kind: DocumentKind, name: str, other: Document) -> Document:
        """The version that was newest when the other document was entered, or else the first."""
        newest_first = self._all(named_versions(other.station, kind, name))
        if not newest_first:
            return self.newest(kind, name, other.station)
        entered = (other.origin or other).at
        earlier = (each for each in newest_first if (each.origin or each).at <= entered)
        return next(earlier, newest_first[-1])

    def _tools_of(self, station: str) -> _Tools:
        """Cached until any tooling changes: the bench asks every second."""
        changed = self._database.scalar(last_entry(station, DocumentKind.TOOLING))
        if station not in self._tools or self._tools[station].as_of != changed:
            tools = self.current(DocumentKind.TOOLING, station)
            standards = [each for each in tools if each.content["kind"] == CHECK_STANDARD]
            self._tools[station] = _Tools(changed, _in_use(tools), standards)
        return self._tools[station]

    def _add(
        self, writer: Writer, new: Recipe | Tooling | Rules, author: str
    ) -> tuple[Document, bool]:
        kind, name = kind_and_name(new)
        last = last_version(writer, kind, name)
        if last and says_the_same(last, new):
            return last, False
        if last:
            require_own(self._journal, last)
            require_a_fresh_reason(last, new)
        else:
            require_no_namesake(writer, kind, name)
        if isinstance(new, CheckStandard):
            require_a_usable_standard(writer, new)
        # Defaults are stored too, so that changing one later cannot change an old verdict.
        content = new.model_dump(mode="json", exclude_none=True)
        version = last.version + 1 if last else 1
        event = Imported(document=kind, id=name, version=version, content=content)
        entry = writer.append(event, author)
        return document_of(event, entry.station, author, entry.at), True

    def _all(self, query: Select[Any]) -> list[Document]:
        return [from_row(row) for row in self._database.rows(query)]

    def _one(self, query: Select[Any], kind: DocumentKind, name: str) -> Document:
        found = self._all(query.limit(1))
        if found:
            return found[0]
        nearest = suggest(name, [document.id for document in self.current(kind)])
        shown = printable(name)
        code = f"unknown_{kind}"
        if nearest and nearest != shown:
            raise NotFoundError(
                say(code, "“{name}” is unknown. Did you mean {near}?", name=shown, near=nearest)
            )
        raise NotFoundError(unknown_document(kind, name))


def _in_use(tools: Sequence[Document]) -> list[tuple[Version, Device]]:
    """The devices in use. A plant's device that names no bench is a fallback for its post."""
    serving = []
    for tool in tools:
        if tool.content["kind"] in DEVICE_KINDS:
            device = parse_device(tool.content)
            if device.serves(tool):
                is_fallback = bool(tool.origin) and not device.bench
                serving.append((tool.ref, device, is_fallback))
    filled = {device.post for _, device, is_fallback in serving if not is_fallback}
    return [
        (ref, device)
        for ref, device, is_fallback in serving
        if not is_fallback or device.post not in filled
    ]
