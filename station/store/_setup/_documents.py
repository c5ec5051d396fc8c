"""Versions of recipes, tooling and rules."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Select, bindparam, func, select

from station.methods import (
    Setup,
    implausibilities,
    parse_device,
    parse_recipe,
    require_usable,
    set_up,
    set_up_stored,
    without_notation,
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
    InputError,
    Job,
    Message,
    NotFoundError,
    Pictured,
    Recipe,
    Retired,
    Rules,
    Subject,
    Tooling,
    Version,
    posts_of,
    printable,
    say,
    suggest,
    term,
)
from station.store._journal._chain import Journal, Writer, remembered
from station.store._journal._entry import Entry, unpack
from station.store._sql._tables import WITHOUT_EVIDENCE, documents, journal, taken

RULES_ID = "bench"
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
            (x.kind, x.id): x for kind in {_identity(x)[0] for x in new} for x in self.current(kind)
        }
        lasts = [stored.get(_identity(each)) for each in new]
        return [(x, not (x and says_the_same(x, its))) for x, its in zip(lasts, new, strict=True)]

    def revise(self, new: Recipe | Tooling, based_on: int, author: str) -> tuple[Document, bool]:
        """As `add`, but refused unless `based_on` is the newest version (0 for a new document)."""
        with self._journal.writing() as writer:
            return self.revise_in(writer, new, based_on, author)

    def revise_in(
        self, writer: Writer, new: Recipe | Tooling, based_on: int, author: str
    ) -> tuple[Document, bool]:
        last = _last_version(writer, new)
        if (last.version if last else 0) != based_on:
            raise ConflictError(overtaken(new.id, last, based_on))
        return self._add(writer, new, author)

    def require_own(self, kind: DocumentKind, name: str) -> None:
        """Refuse a document that came from the plant, while the bench is joined."""
        require_own(self._journal, self.newest(kind, name))

    def history(self, kind: DocumentKind, name: str) -> list[Document]:
        """This station's versions of a document, newest first."""
        return self._all(_named(self._journal.station, kind, name)) or [self.newest(kind, name)]

    def get(self, kind: DocumentKind, ref: Version, station: str | None = None) -> Document:
        query = _named(station or self._journal.station, kind, ref.id)
        return self._one(query.where(documents.c.version == ref.version), kind, ref.id)

    def newest(self, kind: DocumentKind, name: str, station: str | None = None) -> Document:
        return self._one(_named(station or self._journal.station, kind, name), kind, name)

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
            return self.get(kind, version, station).content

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
        return self._all(_SELECT.where(named).order_by(documents.c.entry))

    def current(
        self, kind: DocumentKind, station: str | None = None, *, own: bool = False
    ) -> list[Document]:
        """The newest version of each of a station's documents of a kind.

        With `own`, those that it pulled from its plant are left out.
        """
        query = _current(_SELECT, station or self._journal.station, kind, own)
        return self._all(query.order_by(documents.c.name))

    def current_entries(self, kind: DocumentKind, station: str, *, own: bool = False) -> list[int]:
        """The numbers of the journal entries that made what `current` gives."""
        return self._database.values(_current(select(documents.c.entry), station, kind, own))

    def made_by(self, entries: Sequence[int]) -> Iterator[tuple[int, Document]]:
        """Few are in memory at a time."""
        for start in range(0, len(entries), _BATCH):
            these = journal.c.number.in_(entries[start : start + _BATCH])
            for row in self._database.rows(select(journal.c.number, *_OF_A_DOCUMENT).where(these)):
                yield row.number, _from_row(row)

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
        later = _SELECT.where(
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
        newest_first = self._all(_named(other.station, kind, name))
        if not newest_first:
            return self.newest(kind, name, other.station)
        entered = (other.origin or other).at
        earlier = (each for each in newest_first if (each.origin or each).at <= entered)
        return next(earlier, newest_first[-1])

    def _tools_of(self, station: str) -> _Tools:
        """Cached until any tooling changes: the bench asks every second."""
        changed = self._database.scalar(_last_entry(station, DocumentKind.TOOLING))
        if station not in self._tools or self._tools[station].as_of != changed:
            tools = self.current(DocumentKind.TOOLING, station)
            standards = [each for each in tools if each.content["kind"] == CHECK_STANDARD]
            self._tools[station] = _Tools(changed, _in_use(tools), standards)
        return self._tools[station]

    def _add(
        self, writer: Writer, new: Recipe | Tooling | Rules, author: str
    ) -> tuple[Document, bool]:
        kind, name = _identity(new)
        last = _last_version(writer, new)
        if last and says_the_same(last, new):
            return last, False
        if last:
            require_own(self._journal, last)
            _require_a_fresh_reason(last, new)
        else:
            _require_no_namesake(writer, kind, name)
        if isinstance(new, CheckStandard):
            _require_usable(writer, new)
        # Defaults are stored too, so that changing one later cannot change an old verdict.
        content = new.model_dump(mode="json", exclude_none=True)
        version = last.version + 1 if last else 1
        event = Imported(document=kind, id=name, version=version, content=content)
        entry = writer.append(event, author)
        return _document(event, entry.station, author, entry.at), True

    def _all(self, query: Select[Any]) -> list[Document]:
        return [_from_row(row) for row in self._database.rows(query)]

    def _one(self, query: Select[Any], kind: DocumentKind, name: str) -> Document:
        found = self._all(query.limit(1))
        if found:
            return found[0]
        nearest = suggest(name, [document.id for document in self.current(kind)])
        name = printable(name)
        code = f"unknown_{kind}"
        if nearest and nearest != name:
            raise NotFoundError(
                say(code, "“{name}” is unknown. Did you mean {near}?", name=name, near=nearest)
            )
        raise NotFoundError(say(code, "“{name}” is unknown. Import it first.", name=name))


_OF_A_DOCUMENT = journal.c.body, journal.c.station, journal.c.actor, journal.c.at
_SELECT: Select[Any] = select(*_OF_A_DOCUMENT).join_from(
    documents, journal, documents.c.entry == journal.c.number
)


_VERSIONS = (
    WITHOUT_EVIDENCE.join(documents, documents.c.entry == journal.c.number)
    .where(
        documents.c.station == bindparam("owner"),
        documents.c.kind == bindparam("document_kind"),
        documents.c.name == bindparam("wanted"),
    )
    .order_by(documents.c.version)
)


def _last_entry(station: str, kind: DocumentKind) -> Select[Any]:
    ours = (documents.c.station == station, documents.c.kind == kind.value)
    return select(func.max(documents.c.entry)).where(*ours)


def _current(query: Select[Any], station: str, kind: DocumentKind, own: bool) -> Select[Any]:
    newest = _last_entry(station, kind).group_by(documents.c.name).correlate(None)
    query = query.where(documents.c.entry.in_(newest))
    is_pulled = select(taken).where(taken.c.entry == documents.c.entry).exists()
    return query.where(~is_pulled) if own else query


def _named(station: str, kind: DocumentKind, name: str) -> Select[Any]:
    key = (documents.c.station == station, documents.c.kind == kind.value, documents.c.name == name)
    return _SELECT.where(*key).order_by(documents.c.version.desc())


def _last_version(writer: Writer, new: Recipe | Tooling | Rules) -> Document | None:
    row = writer.connection.execute(_named(writer.head.station, *_identity(new)).limit(1)).first()
    return _from_row(row) if row else None


def _require_a_fresh_reason(last: Document, new: Recipe | Tooling | Rules) -> None:
    """A reason that was given for one unlikely size does not excuse the next."""
    reason = last.content.get("drawing_reason")
    if not (isinstance(new, Recipe) and reason and reason == new.drawing_reason):
        return
    excused = list(implausibilities(parse_recipe(last.content)))
    for each in (found for found in implausibilities(new) if found not in excused):
        anew = term("Correct it, or give a new drawing_reason for it.")
        raise InputError(each.model_copy(update={"then": anew}).at(new.id))


def _require_no_namesake(writer: Writer, kind: DocumentKind, name: str) -> None:
    ours = (documents.c.station == writer.head.station, documents.c.kind == kind.value)
    spellings = {name.lower(), name.upper(), name.capitalize(), name.title()}
    # SQLite folds only Latin letters by itself.
    alike = (func.lower(documents.c.name) == name.lower()) | documents.c.name.in_(spellings)
    other = writer.connection.scalar(select(documents.c.name).where(*ours, alike).limit(1))
    if other:
        problem = say(
            "namesake",
            "There is “{other}” already. Use that spelling, or another name.",
            other=other,
        )
        raise InputError(problem.at(printable(name)))


def _require_usable(writer: Writer, standard: CheckStandard) -> None:
    def content(kind: DocumentKind, name: str) -> dict[str, Any]:
        versions = versions_of(writer.connection, writer.head.station, kind, name)
        if not versions:
            unknown = say(f"unknown_{kind}", "“{name}” is unknown. Import it first.", name=name)
            raise InputError(unknown.at(kind.value))
        return versions[0].content

    try:
        tooling = content(DocumentKind.TOOLING, standard.tooling) if standard.tooling else None
        recipe = content(DocumentKind.RECIPE, standard.recipe)
        require_usable(standard, set_up_stored(recipe, tooling, {}))
    except (InputError, ConflictError) as error:
        raise InputError(error.message.at(standard.id)) from None


def versions_of(
    connection: Connection, station: str, kind: DocumentKind, name: str
) -> list[Document]:
    """A document's versions, newest first."""
    return [_from_row(row) for row in connection.execute(_named(station, kind, name))]


def versions_in(connection: Connection, station: str, subject: Subject) -> list[Entry]:
    """The entries that made a document's versions, oldest first."""
    named = {"owner": station, "document_kind": subject.shelf.value, "wanted": subject.name}
    return list(map(remembered, connection.execute(_VERSIONS, named)))


def require_own(log: Journal, document: Document) -> None:
    if document.origin:
        log.refuse_if_joined(document.id)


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


def _identity(document: Recipe | Tooling | Rules) -> tuple[DocumentKind, str]:
    if isinstance(document, Rules):
        return DocumentKind.RULES, RULES_ID
    kind = DocumentKind.RECIPE if isinstance(document, Recipe) else DocumentKind.TOOLING
    return kind, document.id


def overtaken(name: str, last: Document | None, based_on: int) -> Message:
    if not last:
        return say("stale_version", "“{name}” is unknown. Import it first.", name=name)
    if not based_on:
        return say("id_taken", "“{name}” exists already. Edit it, or choose another ID.", name=name)
    return say(
        "stale_version",
        "{author} has saved version {version} meanwhile.",
        author=last.author,
        version=last.version,
    )


def says_the_same(stored: Document, new: Recipe | Tooling | Rules) -> bool:
    try:
        old = type(new).model_validate(stored.content)
    except ValueError:
        return False
    if isinstance(old, Recipe) and isinstance(new, Recipe):
        return without_notation(old) == without_notation(new)
    return old.model_dump() == new.model_dump()


def _from_row(row: Row[Any]) -> Document:
    return _document(unpack(Imported, row.body), row.station, row.actor, row.at)


def _document(event: Imported, station: str, author: str, at: str) -> Document:
    fields = event.model_dump(exclude={"document"})
    origin = {"kind": event.document, "station": station, "author": author, "at": at}
    return Document.model_validate(fields | origin)
