"""The `gauge-station` command. Each command imports what it needs, so that help comes at once."""

from station.cli._main import main

__all__ = ["main"]
