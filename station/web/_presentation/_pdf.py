"""A report as a PDF."""

from collections.abc import Callable
from typing import Any

from fastapi import Response

from station._apart import run_apart

PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


async def pdf_response(name: str, make: Callable[..., bytes], *arguments: object) -> Response:
    disposition = {"Content-Disposition": f'inline; filename="{name}.pdf"'}
    return Response(await run_apart(make, *arguments), 200, disposition, "application/pdf")
