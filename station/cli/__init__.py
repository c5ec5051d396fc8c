"""The `gauge-station` command. Begin with the table of commands in `_main.py`.

Each command imports what it needs inside its function, so that --help answers at once.
"""

from station.cli._main import main

__all__ = ["main"]
