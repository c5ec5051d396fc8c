"""Both ends of the link between a bench and its plant. Begin with `_wire.py` and `_hub.py`."""
