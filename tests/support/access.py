"""Other callers of a test's station, and the routes that they might call."""

import re
import subprocess
import sys
from functools import cache
from unittest.mock import Mock

import httpx
from fastapi import APIRouter
from fastapi.routing import iter_route_contexts
from starlette.routing import Mount

from station.model import WebSettings
from station.web import bench_app, web_app
from tests.support.service import NO_ROOTS


def caller(api, token=None, *, remote=False):
    """A second loopback address stands in for another PC."""
    transport = httpx.HTTPTransport(local_address="127.0.0.2" if remote else None, verify=NO_ROOTS)
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(
        base_url=api.url, headers=headers, transport=transport, timeout=60, trust_env=False
    )


def token_of(api):
    return api.headers["Authorization"].removeprefix("Bearer ")


def stored_bytes(api):
    """Read by another process: closing a database's file here would drop SQLite's locks on it."""
    files = list(api.config.parent.glob("*.db*"))
    copy = "import sys\nfor name in sys.argv[1:]: sys.stdout.buffer.write(open(name, 'rb').read())"
    return subprocess.check_output([sys.executable, "-S", "-c", copy, *files])


def refusal(response):
    assert set(response.json()) >= {"code", "message"}, response.text
    return response.status_code, response.json()["code"]


@cache
def all_routes():
    """Only listed here; the tests call them on a real station."""
    site = Mock(settings=WebSettings(), extension_folder=None)
    whole = APIRouter()
    for route in (*bench_app(site).routes, *web_app(site).routes):
        if isinstance(route, Mount) and isinstance(route.app, APIRouter):
            whole.include_router(route.app, prefix=route.path)
        else:
            whole.routes.append(route)
    return list(iter_route_contexts(whole.routes))


def calls():
    """Every method and path, with something in each of the path's gaps."""
    return [
        (method, re.sub(r"\{.*?\}", "x", route.path))
        for route in all_routes()
        for method in sorted(route.methods or ())
    ]


def with_web(config, *lines):
    text = config.read_text(encoding="utf-8")
    config.write_text(text.replace("[web]", "\n".join(("[web]", *lines))), encoding="utf-8")
    return config
