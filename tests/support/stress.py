"""For every route that takes a body, the largest and oddest that the station lets in."""

import io
import json
import random
import re
import socket
import zipfile
from functools import cache
from itertools import cycle, islice
from types import NoneType
from typing import get_args

from tests.support import examples
from tests.support.access import all_routes

KB = 1024
AT_THE_BENCH, IN_THE_WEB_PROCESS, AS_A_FILE = 32 * KB, 256 * KB, KB * KB
_BENCH = re.compile(r"/api/v1/(bench/(?!acknowledge)|reject-bin/)")
_FILES = {
    "/api/v1/study-file": "kind=grr&tolerance=1",
    "/api/v1/study-file/report": "kind=capability&lower=1&upper=2",
    "/studies/file": "kind=type1&tolerance=1&reference=1",
    "/api/v1/pictures": f"recipe={examples.RECIPE_ID}",
    "/api/v1/assembly/fit": "scheme=iso13778-5&stock=A=9000,B=9000,C=9000",
    "/api/v1/setup/upload": "name={name}",
    "/api/v1/setup/tooling/certificate": f"tool={examples.TOOLING_ID}&name={{name}}",
    "/api/v1/sheet": "",
    "/api/v1/orders/upload": "",
    "/api/v1/nonconformance/file": "number=1&name={name}",
}


def _filled(size, head, repeated, tail=""):
    return head + repeated * ((size - len(head) - len(tail)) // len(repeated)) + tail


def _numbered(size, head, line, tail=""):
    width = len(line.format(0))
    return head + "".join(map(line.format, range((size - len(head + tail)) // width))) + tail


def _values(size):
    """As JSON text: most of these cannot be made by `json.dumps`."""
    return [
        "1e99999999",
        f'"1e{99999999:070}"',  # Too long for a name, so that it starts nothing.
        "9" * size,
        "[" * (size // 2) + "]" * (size // 2),
        _filled(size, "[", "0,", "0]"),
        _filled(size, '"', "\\ud800", '"'),
        _numbered(size, "{", '"{:05}":0,', '"z":0}'),
    ]


def _recipes(size):
    usual = json.dumps({"id": "odd", "method": "iso3547-a", "part": examples.PART}, default=str)
    own = '{{"name":"c{:05}","label":"c","max":1}},'
    return [
        *(f'{usual[:-1]},"spc":{{"rules":[{value}]}}}}' for value in _values(size)),
        _numbered(size, '{"id":"odd","method":"inspection","characteristics":[', own, "{}]}"),
    ]


def _bodies(route, size):
    fields, room = _fields_of(route), size - KB
    yield from _values(size)
    for field in fields:
        for value in _recipes(room) if field == "content" else _values(room):
            yield f'{{"{field}":{value}}}'


def _fields_of(route):
    kind = route.body_field.field_info.annotation
    return next(each.model_fields for each in (*get_args(kind), kind) if each is not NoneType)


def _swelling_workbook():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", "<row/>" * 20_000_000)
    return packed.getvalue()


@cache
def _files():
    size = AS_A_FILE
    texts = [
        ("a.toml", _filled(size, "rules = [1e99999999]\n#", "x")),
        ("a.csv", _numbered(size, "id;housing;journal\n", "{:0100};50,003;46,003\n")),
        ("a.toml", _filled(size, "k", ".k", " = 1")),
        ("a.csv", _filled(size, "value\n", "1.5\n1.6\n")),
        ("a.toml", _filled(size, "a = ", "[")),
        ("a.csv", _filled(size, "part", ";1")),
        ("a.csv", _filled(size, "", '"')),
    ]
    noise = [("a.xlsx", _swelling_workbook()), ("a.csv", random.Random(1).randbytes(size))]
    return [(name, text.encode()) for name, text in texts] + noise


def routes_with_a_body():
    posted = [route for route in all_routes() if "POST" in (route.methods or ())]
    return [each for each in posted if each.body_field or each.openapi_extra or each.path in _FILES]


def requests(files_a_route=None):
    """Each as a path and a body. A route that this cannot serve is an error, not left out."""
    files = cycle(_files())
    for route in routes_with_a_body():
        path = re.sub(r"\{.*?\}", "recipes", route.path)
        if route.body_field:
            size = AT_THE_BENCH if _BENCH.match(path) else IN_THE_WEB_PROCESS
            yield from ((path, body.encode()) for body in _bodies(route, size))
        else:
            for name, body in islice(files, files_a_route or len(_files())):
                yield f"{path}?{_FILES[path].format(name=name)}", body


def send(api, path, body):
    return api.post(api.url + path, content=body, headers={"Content-Type": "application/json"})


def send_in_crumbs(api, path, size):
    """A byte a chunk, all sent at once: the most work that a body can be for the server itself."""
    head = (
        f"POST {path} HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n"
        f"Authorization: {api.headers['Authorization']}\r\n\r\n"
    )
    with socket.create_connection((api.base_url.host, api.base_url.port), 60) as line:
        line.sendall(head.encode() + b"1\r\n \r\n" * size + b"0\r\n\r\n")
        return int(line.recv(12)[-3:])
