"""Tables, progress and files, as commands give them."""

import getpass
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_LONGEST_LINE = 200


def actor() -> str:
    """Who the journal names for a command."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (OSError, KeyError):
        return "command line"


def typed_lines() -> Iterator[str]:
    """Give each typed line. A thread that waited on sys.stdin would hold a lock that exit needs."""
    if sys.stdin is None:
        return
    with (
        suppress(OSError, ValueError),
        os.fdopen(sys.stdin.fileno(), "rb", 0, closefd=False) as keys,
    ):
        while typed := keys.readline(_LONGEST_LINE):
            yield typed.decode(errors="replace").strip()


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, default=float))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    columns = [Column(name, overflow="fold") for name in header]
    table = Table(*columns, title=title, title_justify="left", box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 160
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Gives a function to call for each item. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    """The file appears complete or not at all, and an earlier one survives a failure."""
    if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return
    draft = path.with_name(f"{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
