"""Applying and releasing the load. Begin with `_supervisor.py`."""
