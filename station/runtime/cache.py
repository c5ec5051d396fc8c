"""Where what is slow to make, and can always be made again, is kept between starts."""

from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    """The account's own, since we run what is in it. It may not exist, or not be writable."""
    return user_cache_path("gauge-station", appauthor=False)
