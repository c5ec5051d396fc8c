"""The check standards on a tool's page, each with its chart."""

from dataclasses import dataclass
from typing import Any

from station.language import Language
from station.learning import KnownStandard, known_standard, readings_of
from station.methods import METHODS
from station.quality import Tool, needs_a_reference
from station.reports import standard_chart
from station.web._site import Site

_MOST_CHARTED = 100


@dataclass(frozen=True)
class ShownStandard:
    known: KnownStandard
    chart: dict[str, Any] | None
    needs_a_reference: bool


def standards_of(tool: Tool, site: Site, language: Language) -> list[ShownStandard] | None:
    """The tool itself if it is one, or those kept with it. None if it has no master."""
    if tool.standard:
        return [_shown(tool, site, language)]
    if not any(
        each.influences and each.tooling_kind == tool.tooling.kind for each in METHODS.values()
    ):
        return None
    kept = (each for each in site.catalogue.tools() if each.standard and each.in_use)
    ours = (each for each in kept if each.document.content.get("tooling") == tool.tooling.id)
    return [_shown(each, site, language) for each in ours]


def _shown(tool: Tool, site: Site, language: Language) -> ShownStandard:
    known = known_standard(site.store, tool.document)
    readings = readings_of(site.store, tool.document, _MOST_CHARTED)
    charted = [each for each in readings if each.cycle.reference_mm is not None]
    chart = standard_chart(charted, language) if charted else None
    return ShownStandard(known, chart, needs_a_reference(site.store, known))
