"""Lamps, the pedal and the reject bin. Begin with `_signals.py`."""
