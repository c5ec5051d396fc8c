"""The reports that both a page and a PDF show."""

from dataclasses import replace
from typing import Any

from fastapi import Response

from station.exchange import Report, render_pdf, rig_form
from station.language import Language
from station.methods import series_of
from station.store import Store, StoredStudy
from station.web._apart import run_apart

PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}


async def pdf_response(report: Report, name: str) -> Response:
    disposition = {"Content-Disposition": f'inline; filename="{name}.pdf"'}
    return Response(await run_apart(render_pdf, report), 200, disposition, "application/pdf")


def study_report(store: Store, stored: StoredStudy, language: Language) -> Report:
    _, study, job = language.text, stored.study, stored.study.job
    strokes = store.studies.strokes(stored)
    operators = sorted({record.cycle.operator for record in strokes if record})
    facts = {
        _("Study"): job.lot,
        _("Station"): stored.station,
        _("Recipe"): f"{job.recipe.id} v{job.recipe.version}",
        _("Tooling"): f"{job.tooling.id} v{job.tooling.version}" if job.tooling else "–",
        _("Operator"): ", ".join(operators) or "–",
        _("Finished"): language.time(stored.closed_at)
        if stored.closed_at and stored.result
        else "–",
    }
    values = [record.value if record else None for record in strokes]
    first, second = series_of(study, values)
    # Until its closing zero has confirmed them, all values may be there and still not stand.
    form = rig_form(study.kind.value, first, second, study.limit_mm, facts, language)
    return replace(form, draft=stored.result is None)
