"""The HTTP API and the pages. Thin: parse, call, show."""

from station.web._access._roles import Anyone, require_presence, sign_in
from station.web._app import create_app
from station.web._server import Server, listen
from station.web._site import Extension, Site

__all__ = [
    "Anyone",
    "Extension",
    "Server",
    "Site",
    "create_app",
    "listen",
    "require_presence",
    "sign_in",
]
