"""A report as a PDF."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from fastapi import Response

from station.runtime.workers import run_in_worker

PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


async def pdf_response(name: str, make: Callable[..., bytes], *arguments: object) -> Response:
    return as_pdf(await run_in_worker(make, *arguments), name)


def as_pdf(pdf: bytes, name: str) -> Response:
    safe = re.sub(r"[^\w.-]+", "-", name) + ".pdf"
    plain = re.sub(r"[^\w.-]+", "-", safe, flags=re.ASCII)
    disposition = f"inline; filename=\"{plain}\"; filename*=UTF-8''{quote(safe)}"
    return Response(pdf, 200, {"Content-Disposition": disposition}, "application/pdf")
