"""Backups, the entries since each, and their recovery. Begin with `_backups.py`."""
