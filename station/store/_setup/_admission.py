"""What a new version of a document must meet to be stored."""

from typing import Any

from sqlalchemy import func, select

from station.methods import (
    implausibilities,
    parse_recipe,
    require_usable,
    set_up_stored,
    without_notation,
)
from station.model import (
    CheckStandard,
    ConflictError,
    Document,
    DocumentKind,
    InputError,
    Message,
    Recipe,
    Rules,
    Tooling,
    printable,
    say,
    term,
    unknown_document,
)
from station.store._journal._chain import Journal, Writer
from station.store._setup._versions import from_row, named_versions
from station.store._sql._tables import documents

RULES_ID = "bench"


def last_version(writer: Writer, kind: DocumentKind, name: str) -> Document | None:
    query = named_versions(writer.head.station, kind, name)
    row = writer.connection.execute(query.limit(1)).first()
    return from_row(row) if row else None


def require_a_fresh_reason(last: Document, new: Recipe | Tooling | Rules) -> None:
    """A reason that was given for one unlikely size does not excuse the next."""
    reason = last.content.get("drawing_reason")
    if not (isinstance(new, Recipe) and reason and reason == new.drawing_reason):
        return
    excused = list(implausibilities(parse_recipe(last.content)))
    for each in (found for found in implausibilities(new) if found not in excused):
        anew = term("Correct it, or give a new drawing_reason for it.")
        raise InputError(each.model_copy(update={"then": anew}).at(new.id))


def require_no_namesake(writer: Writer, kind: DocumentKind, name: str) -> None:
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


def require_a_usable_standard(writer: Writer, standard: CheckStandard) -> None:
    def content(kind: DocumentKind, name: str) -> dict[str, Any]:
        last = last_version(writer, kind, name)
        if not last:
            unknown = unknown_document(kind, name)
            raise InputError(unknown.at(kind.value))
        return last.content

    try:
        tooling = content(DocumentKind.TOOLING, standard.tooling) if standard.tooling else None
        recipe = content(DocumentKind.RECIPE, standard.recipe)
        require_usable(standard, set_up_stored(recipe, tooling, {}))
    except (InputError, ConflictError) as error:
        raise InputError(error.message.at(standard.id)) from None


def require_own(log: Journal, document: Document) -> None:
    if document.origin:
        log.refuse_if_joined(document.id)


def kind_and_name(document: Recipe | Tooling | Rules) -> tuple[DocumentKind, str]:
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
