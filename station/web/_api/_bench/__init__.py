"""Working the bench. The bench's own process serves only `_routes.py` and `_acceptance.py`."""
