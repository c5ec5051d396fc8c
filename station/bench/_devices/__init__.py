"""The bench's devices, watched for faults. Begin with `_rig.py`."""
