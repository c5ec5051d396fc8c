"""A plant's real routes for its benches, on a real port, and nothing else of its service.

With no threads of its own, a test decides what happens when.
"""

import asyncio
import itertools
import threading
from contextlib import contextmanager
from functools import cache
from types import SimpleNamespace

import uvicorn
from fastapi import FastAPI

from station.model import WebSettings
from station.web import listen
from station.web._api import _link
from station.web._errors import handle_errors

_numbers, _apps = itertools.count(), {}


async def _by_its_number(scope, receive, send):
    """As a proxy does that serves each plant under a path of its own."""
    _, number, rest = scope["path"].split("/", 2)
    await _apps[number](scope | {"path": f"/{rest}"}, receive, send)


@cache
def _address():
    listener = listen(WebSettings(port=0))
    config = uvicorn.Config(
        _by_its_number, log_config=None, access_log=False, lifespan="off", ws="none"
    )
    threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()
    return f"http://127.0.0.1:{listener.getsockname()[1]}"


@contextmanager
def served(store):
    """Gives its address, and the site whose `store` a test may replace."""
    number = str(next(_numbers))
    app = _apps[number] = FastAPI(openapi_url=None)
    app.state.site = SimpleNamespace(store=store, settings=WebSettings(), backlogs=asyncio.Lock())
    app.mount("/api/v1", _link.router)
    handle_errors(app)
    try:
        yield f"{_address()}/{number}", app.state.site
    finally:
        del _apps[number]
