"""Working the bench. Only `_routes.py` is served by the bench's own process."""
