"""The HTTP API and the pages. A route only parses a request, calls a lower layer and shows.

Begin with `_app.py`, which builds the application of each process from `_api` and `_pages`.
"""

from station.web._access._roles import Anyone, require_presence, sign_in
from station.web._api._setup._sent import documents_in
from station.web._app import bench_app, web_app
from station.web._first_start import FirstStartServer, Founding
from station.web._presentation._changes import changes_by
from station.web._server import Server, listen
from station.web._site import FIRST_START, BenchSite, Extension, Site
from station.web._web_process._line import BenchLine
from station.web._web_process._process import WebProcess
from station.web._web_process._relay import serve_relayed

__all__ = [
    "FIRST_START",
    "Anyone",
    "BenchLine",
    "BenchSite",
    "Extension",
    "FirstStartServer",
    "Founding",
    "Server",
    "Site",
    "WebProcess",
    "bench_app",
    "changes_by",
    "documents_in",
    "listen",
    "require_presence",
    "serve_relayed",
    "sign_in",
    "web_app",
]
