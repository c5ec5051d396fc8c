"""The command that loads recipes and tooling."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from station.cli._options import CONFIG, Config, Stated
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
    """Load recipes, tooling and part lists: all, or none. A folder stands for its TOML files."""
    from station.cli._settings import Station

    station = Station.read(config)
    documents = [
        document for path in in_folders(files) for document in _documents_in(path, encoding)
    ]
    with station.store(create=True) as store:
        if draft:
            for each in store.drafts.save(documents, actor()):
                print(f"{each.kind} {each.id}: a draft of version {each.version}")
            return
        for stored, new in store.documents.add(documents, actor()):
            print(
                f"{stored.kind} {stored.id}: version {stored.version}{'' if new else ', unchanged'}"
            )


def in_folders(paths: list[Path]) -> list[Path]:
    return [p for path in paths for p in (sorted(path.glob("*.toml")) if path.is_dir() else [path])]


def _documents_in(path: Path, encoding: str | None) -> "Sequence[Recipe | Tooling]":
    from station.exchange import is_toml, read_document, read_part_list, table_file
    from station.methods import admit_recipe, parse_document

    with table_file(path) as data:
        if not is_toml(path.name, data, encoding):
            return read_part_list(data, admit_recipe, encoding)
    return [read_document(path, parse_document, encoding)]
