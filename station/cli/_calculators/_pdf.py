"""Writes a report as a PDF."""

from pathlib import Path
from typing import TYPE_CHECKING

from station.cli._outputs import require_replaceable
from station.cli._terminal import write_whole

if TYPE_CHECKING:
    from station.reports import Report


def write_pdf(out: Path, report: "Report") -> None:
    from station.model import InputError, say
    from station.reports import render_pdf

    if out.suffix.lower() != ".pdf":
        raise InputError(say("not_pdf", "The form is a PDF. End its name with .pdf.").at(str(out)))
    require_replaceable(out)
    write_whole(out, [render_pdf(report)])
