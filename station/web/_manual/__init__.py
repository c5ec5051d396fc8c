"""Serves the manual in `docs` with no network and no sign-in. Begin with `_routes.py`."""

from station.web._manual._routes import help_routes

__all__ = ["help_routes"]
