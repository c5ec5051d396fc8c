"""Reports as PDF. All text reaches the template as JSON, so none of it is read as markup."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from station.reports._layouts._report import Block, Chart, Report

_TEMPLATE = Path(__file__).with_name("report.typ")
_CHART_WIDTH = 660


def render_pdf(report: Report) -> bytes:
    """Slow, and heavy on memory: a service runs it in another process."""
    import typst

    inputs = {"report": json.dumps(_document(report))}
    return typst.compile(str(_TEMPLATE), sys_inputs=inputs, ignore_system_fonts=True)


def _document(report: Report) -> dict[str, Any]:
    _ = report.language.text
    return {
        "title": report.title,
        "subtitle": report.subtitle,
        "blocks": list(map(_block, report.blocks)),
        "footer": report.footer,
        "draft": _("DRAFT") if report.draft else None,
        "language": report.language.code,
    }


def _block(block: Block) -> dict[str, Any]:
    return {"kind": block.kind, "svg": _svg(block)} if isinstance(block, Chart) else asdict(block)


def _svg(chart: Chart) -> str:
    import vl_convert

    # Paper has no container to take a width from.
    fluid = chart.spec.get("width") == "container"
    spec = chart.spec | {"width": _CHART_WIDTH} if fluid else chart.spec
    config = {"font": "Libertinus Serif"}
    return vl_convert.vegalite_to_svg(spec, config=config, allowed_base_urls=[])
