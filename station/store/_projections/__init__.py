"""How entries become rows of the derived tables. Begin with `_apply.py`."""
