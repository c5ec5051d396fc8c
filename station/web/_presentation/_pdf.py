"""A report as a PDF, and other files to download."""

import re
from typing import Any
from urllib.parse import quote

from fastapi import Response

from station.reports import Report, render_pdf
from station.runtime.workers import run_in_worker

PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


async def pdf_response(name: str, report: Report) -> Response:
    return as_pdf(await run_in_worker(render_pdf, report), name)


def as_pdf(pdf: bytes, name: str) -> Response:
    return as_file(pdf, f"{name}.pdf", "application/pdf", "inline")


def as_file(data: bytes, name: str, media_type: str, shown: str = "attachment") -> Response:
    safe = re.sub(r"[^\w.-]+", "-", name)
    plain = re.sub(r"[^\w.-]+", "-", safe, flags=re.ASCII)
    disposition = f"{shown}; filename=\"{plain}\"; filename*=UTF-8''{quote(safe)}"
    return Response(data, 200, {"Content-Disposition": disposition}, media_type)
