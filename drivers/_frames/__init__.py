"""The kinds of load frame. Begin at `LoadFrame` in `_status.py`; `_kinds.py` lists them."""
