"""Reports as PDF. All text reaches the template as JSON, so none of it is read as markup."""

import json
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from station.model import REVERSING, InputError, now, say, term
from station.reports._layouts._report import Block, Chart, Letterhead, Report, Text

LARGEST_LOGO = 200_000
_TEMPLATE = Path(__file__).with_name("report.typ")
_CHART_WIDTH = 660
_NO_GLYPH = "could not be displayed"
# All but Latin, Greek, Cyrillic and the signs that our own text uses.
_FOREIGN = re.compile(r"[^\n -~¡-¬®-žΑ-Ρ Σ-ωЀ-џҐґ–—‘’“”„…№−≈≤≥·]")
_SPELLED_OUT = term("This PC has no font for some characters, so they are given as U+ numbers.")


def render_pdf(report: Report) -> bytes:
    """Makes the PDF. It is slow and needs much memory, so a service calls it in a worker.

    It is PDF/A, which allows no character that its fonts lack. The system's fonts are
    tried next, and then the characters are spelled out: a lot must not be stuck for want of a font.
    """
    import typst

    for system_fonts in (False, True):
        try:
            return _compiled(_document(report), system_fonts=system_fonts)
        except typst.TypstError as error:
            if _NO_GLYPH not in str(error) and not system_fonts:
                raise
    noted = replace(report, blocks=[Text(report.language.text(_SPELLED_OUT)), *report.blocks])
    return _compiled(_spelled_out(_document(noted), _FOREIGN), system_fonts=False)


def read_logo(path: Path) -> bytes:
    """Reads a logo, and checks that it prints and is small: each certificate holds a copy."""
    import typst

    try:
        if path.stat().st_size <= LARGEST_LOGO:
            logo = path.read_bytes()
            render_pdf(Report("–", "", (), letterhead=Letterhead("", "", logo)))
            return logo
    except (OSError, typst.TypstError):
        pass
    problem = say("bad_logo", "The logo must be a PNG, JPEG or SVG file of up to 200 kB.")
    raise InputError(problem.at(str(path)).at("quality.logo"))


def _compiled(document: dict[str, Any], *, system_fonts: bool) -> bytes:
    import typst

    return typst.compile(
        str(_TEMPLATE),
        sys_inputs={"report": json.dumps(_spelled_out(document, REVERSING))},
        ignore_system_fonts=not system_fonts,
        pdf_standards=["a-2b"],
    )


def _document(report: Report) -> dict[str, Any]:
    _, head = report.language.text, report.letterhead
    return {
        "title": report.title,
        "subtitle": report.subtitle,
        "letterhead": asdict(head) | {"logo": list(head.logo)} if head else None,
        "blocks": list(map(_block, report.blocks)),
        "footer": report.footer,
        "draft": _("DRAFT") if report.draft else None,
        "language": report.language.code,
        "dated": (report.dated or now()).utctimetuple()[:6],
    }


def _spelled_out(value: Any, characters: re.Pattern[str]) -> Any:
    if isinstance(value, dict):
        return {key: _spelled_out(each, characters) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_spelled_out(each, characters) for each in value]
    if isinstance(value, str):
        return characters.sub(lambda char: f"[U+{ord(char[0]):04X}]", value)
    return value


def _block(block: Block) -> dict[str, Any]:
    return {"kind": block.kind, "svg": _svg(block)} if isinstance(block, Chart) else asdict(block)


def _svg(chart: Chart) -> str:
    import vl_convert

    # Paper has no container to take a width from.
    fluid = chart.spec.get("width") == "container"
    spec = chart.spec | {"width": _CHART_WIDTH} if fluid else chart.spec
    config = {"font": "Libertinus Serif"}
    return vl_convert.vegalite_to_svg(spec, config=config, allowed_base_urls=[])
