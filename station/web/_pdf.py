"""A report as a PDF."""

from typing import Any

from fastapi import Response

from station.exchange import Report, render_pdf
from station.web._apart import run_apart

PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


async def pdf_response(report: Report, name: str) -> Response:
    disposition = {"Content-Disposition": f'inline; filename="{name}.pdf"'}
    return Response(await run_apart(render_pdf, report), 200, disposition, "application/pdf")
