"""Where a command may write its result."""

from pathlib import Path

# Settings, and the file that knows the journal's length.
_OURS = (".toml", ".head")


def require_replaceable(out: Path, config: Path | None = None) -> None:
    """Refuses a database, a backup or settings as a command's output.

    Call it before the store is opened: closing a database's file drops SQLite's locks on it.
    """
    from station.model import InputError, say
    from station.store import LOCKS, SQLITES_OWN

    path = out.resolve()
    owners = {path.with_name(path.name.removesuffix(ending)) for ending in SQLITES_OWN + LOCKS}
    is_settings = path.is_file() and (path.suffix.lower() in _OURS or _is_same(path, config))
    if is_settings or any(map(_is_a_database, owners)):
        problem = say(
            "not_replaceable.output",
            "This belongs to a database, a backup or settings. Choose another name.",
        )
        raise InputError(problem.at(str(out)))


def _is_same(path: Path, other: Path | None) -> bool:
    return other is not None and other.exists() and path.samefile(other)


def _is_a_database(path: Path) -> bool:
    from station.store import SQLITE_HEADER

    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SQLITE_HEADER)) == SQLITE_HEADER
