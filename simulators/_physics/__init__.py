"""The true behaviour of the pieces, the ram and the indicator. Begin at `Ram` in `_ram.py`."""
