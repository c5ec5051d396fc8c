"""The acceptance test of a rig, in which a person agrees to each movement. Begin with `_run.py`."""
