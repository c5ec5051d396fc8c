"""The command that loads recipes and tooling."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import (
    CONFIG,
    Config,
    Header,
    Renamed,
    Rows,
    Sheet,
    Stated,
    pointing,
    read_station,
)
from station.cli._terminal import actor

if TYPE_CHECKING:
    from station.exchange import ListPointing
    from station.model import Document, Recipe, Tooling
    from station.store import Store


def import_files(
    files: list[Path],
    config: Config = CONFIG,
    encoding: Stated = None,
    sheet: Sheet = None,
    header: Header = None,
    rows: Rows = None,
    renamed: Renamed = None,
    for_all: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="For each row of a list.")
    ] = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="Keep the recipes back until QA approves them.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would change, and store nothing.")
    ] = False,
) -> None:
    """Load recipes, tooling and lists of them: all, or none. A folder means its TOML files."""
    from station.exchange import ListPointing
    from station.model import validated

    told = validated(
        ListPointing, pointing(encoding, sheet, header, rows, renamed) | {"set": for_all or []}
    )
    with read_station(config).store(create=True) as store:
        documents = [x for path in in_folders(files) for x in _documents_in(store, path, told)]
        foreseen = store.documents.foresee(documents)
        if dry_run:
            notes = ["new" if last is None else "would change" for last, _ in foreseen]
        else:
            keep = store.drafts.save if draft else store.documents.add
            notes = [
                f"a draft of version {x.version}" if draft and is_new else f"version {x.version}"
                for x, is_new in keep(documents, actor())
            ]
    for document, (last, changed), note in zip(documents, foreseen, notes, strict=True):
        kind = "recipe" if hasattr(document, "method") else "tooling"
        same = f"version {last.version}, unchanged" if last and not changed else None
        print(f"{kind} {document.id}: {same or note}")
        if last and changed and dry_run:
            _print_changes(last, document)


def _print_changes(last: "Document", new: "Recipe | Tooling") -> None:
    from station.language import ENGLISH
    from station.web import changes_by

    for change in changes_by(last, new, ENGLISH):
        print(f"  {change.label}: {change.old} -> {change.new}")


def in_folders(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        files += sorted(path.glob("*.toml")) if path.is_dir() else [path]
    return files


def _documents_in(store: "Store", path: Path, told: "ListPointing") -> "Sequence[Recipe | Tooling]":
    from station.exchange import is_toml, read_document, table_file
    from station.methods import parse_document

    with table_file(path) as data:
        if not is_toml(path.name, data, told.encoding):
            from station.web import documents_in

            return documents_in(store, path.name, data, told)
    return [read_document(path, parse_document, told.encoding)]
