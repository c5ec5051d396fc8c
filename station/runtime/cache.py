"""The folder for files that are slow to make, and can always be made again."""

from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    """The account's own folder, since we run code from it. It may be missing or read-only."""
    return user_cache_path("gauge-station", appauthor=False)
