"""The command that loads recipes and tooling."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import CONFIG, Config, Stated, read_station
from station.cli._terminal import actor

if TYPE_CHECKING:
    from station.model import Recipe, Tooling


def import_files(
    files: list[Path],
    config: Config = CONFIG,
    encoding: Stated = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="Keep the recipes back until QA approves them.")
    ] = False,
) -> None:
    """Load recipes, tooling and part lists: all, or none. A folder means its TOML files."""
    station = read_station(config)
    documents: list[Recipe | Tooling] = []
    for path in in_folders(files):
        documents += _documents_in(path, encoding)
    with station.store(create=True) as store:
        if draft:
            for each in store.drafts.save(documents, actor()):
                print(f"{each.kind} {each.id}: a draft of version {each.version}")
            return
        for stored, new in store.documents.add(documents, actor()):
            note = "" if new else ", unchanged"
            print(f"{stored.kind} {stored.id}: version {stored.version}{note}")


def in_folders(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        files += sorted(path.glob("*.toml")) if path.is_dir() else [path]
    return files


def _documents_in(path: Path, encoding: str | None) -> "Sequence[Recipe | Tooling]":
    from station.exchange import is_toml, read_document, read_part_list, table_file
    from station.methods import admit_recipe, parse_document

    with table_file(path) as data:
        if not is_toml(path.name, data, encoding):
            return read_part_list(data, admit_recipe, encoding)
    return [read_document(path, parse_document, encoding)]
