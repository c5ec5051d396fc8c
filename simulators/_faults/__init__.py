"""What can go wrong on a bench. `_faults.py` lists it."""
