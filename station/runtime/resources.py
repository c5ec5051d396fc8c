"""Where the shipped settings and migrations are."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["config", "docs", "migrations"]) -> Path:
    """The folder inside an installed wheel, or at the top of a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder


def shipped_examples(pattern: str) -> list[Path]:
    """The files that a station may start from; those for deployment are not among them."""
    folder = shipped("config")
    return [path for path in folder.rglob(pattern) if folder / "deploy" not in path.parents]
