"""Recipes that wait for approval. No job and no bench can have one until then."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from station.methods import admit_recipe
from station.model import (
    ConflictError,
    Document,
    DocumentKind,
    Drafted,
    InputError,
    Message,
    NotFoundError,
    Recipe,
    Tooling,
    printable,
    say,
)
from station.store._journal._chain import Journal, Writer, entries_of
from station.store._setup._admission import last_version, overtaken, require_own, says_the_same
from station.store._setup._documents import Documents


@dataclass(frozen=True)
class Draft:
    """`document` is the version that approval would make. `number` identifies this draft."""

    number: int
    document: Document


class Drafts:
    def __init__(self, log: Journal, documents: Documents) -> None:
        self._journal, self._documents = log, documents

    def all(self) -> dict[str, Draft]:
        with self._journal.database.reading() as connection:
            return self._open(connection)

    def get(self, name: str) -> Draft:
        return _named(self.all(), name)

    def save(
        self,
        new: Sequence[Recipe | Tooling],
        author: str,
        based_on: int | None = None,
        replaces: int | None = None,
    ) -> list[tuple[Document, bool]]:
        """Saves all the drafts or none. One that changes nothing is not made.

        Each replaces its author's earlier draft; someone else's, only if it `replaces` that number.
        """
        with self._journal.writing() as writer:
            drafts, unchanged = self._open(writer.connection), {}
            for recipe in new:
                if not isinstance(recipe, Recipe):
                    problem = say("no_recipe", "Only a recipe can be a draft.")
                    raise InputError(problem.at(recipe.id))
                draft = drafts.get(recipe.id)
                last = self._last(writer, recipe.id, based_on)
                if last and says_the_same(last, recipe):
                    unchanged[recipe.id] = last
                    continue
                if draft and draft.document.author != author and draft.number != replaces:
                    raise ConflictError(_drafted_by_another(draft))
                content = recipe.model_dump(mode="json", exclude_none=True)
                version = last.version if last else 0
                writer.append(Drafted(recipe=recipe.id, content=content, based_on=version), author)
            saved = self._open(writer.connection)
        return [
            (unchanged[x.id], False) if x.id in unchanged else (saved[x.id].document, True)
            for x in new
        ]

    def approve(self, name: str, number: int, actor: str) -> tuple[Document, bool]:
        """Make the draft a version, unless the recipe has changed. See `Documents.revise`."""
        with self._journal.writing() as writer:
            draft = self._end(writer, Drafted(recipe=name, approved=True), number, actor)
            recipe = admit_recipe(draft.content)
            return self._documents.revise_in(writer, recipe, draft.version - 1, actor)

    def discard(self, name: str, number: int, actor: str) -> None:
        with self._journal.writing() as writer:
            self._end(writer, Drafted(recipe=name), number, actor)

    def _end(self, writer: Writer, ending: Drafted, number: int, actor: str) -> Document:
        draft = _named(self._open(writer.connection), ending.recipe)
        if draft.number != number:
            raise ConflictError(
                say(
                    "stale",
                    "{name} has changed the draft meanwhile. Look at it again.",
                    name=draft.document.author,
                )
            )
        writer.append(ending, actor)
        return draft.document

    def _last(self, writer: Writer, name: str, based_on: int | None) -> Document | None:
        last = last_version(writer, DocumentKind.RECIPE, name)
        if last:
            require_own(self._journal, last)
        if based_on not in (None, last.version if last else 0):
            raise ConflictError(overtaken(name, last, based_on or 0))
        return last

    def _open(self, connection: Connection) -> dict[str, Draft]:
        entries = entries_of(connection, Drafted, self._journal.station)
        last = {event.recipe: (entry, event) for entry, event in entries}
        drafts = {}
        for name, (entry, event) in last.items():
            if event.content:
                document = Document(
                    kind=DocumentKind.RECIPE,
                    id=name,
                    version=event.based_on + 1,
                    content=event.content,
                    station=entry.station,
                    author=entry.actor,
                    at=entry.time,
                )
                drafts[name] = Draft(entry.seq, document)
        return drafts


def _named(drafts: dict[str, Draft], name: str) -> Draft:
    if name not in drafts:
        raise NotFoundError(say("no_draft", "“{name}” has no draft now.", name=printable(name)))
    return drafts[name]


def _drafted_by_another(draft: Draft) -> Message:
    return say(
        "drafted",
        "{name} has a draft of {recipe} already. Approve, discard or edit that one first.",
        name=draft.document.author,
        recipe=draft.document.id,
    )
