"""Checks the journal, and what is stored against its evidence. Begin with `_audit.py`."""

from station.audit._audit import Audit

__all__ = ["Audit"]
