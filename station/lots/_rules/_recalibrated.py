"""Tooling that a later calibration shows to have been wrong."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from station.lots._calibrations import papers
from station.lots._history import AuditEvent
from station.lots._parts import Part
from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.lots._setups import now_outside, substance
from station.model import DocumentKind, Imported, Job, say, term


@merged_by_source
def unfit(lot: LotFacts) -> Iterator[Found]:
    """Finds all that an unfit tool judged since it was last found fit."""
    for job, later, parts in _later_versions(lot):
        if lot.history.setup(job.recipe, later.event.ref).plan.unfit:
            message = say(
                "finding.tool_unfit",
                "Version {version} of {tooling}, entered on {day}, shows it unfit for this part.",
                version=later.event.version,
                tooling=later.event.id,
                day=later.time.date(),
            )
            yield Found(message, parts, _source(later), later.number)


@merged_by_source
def resized(lot: LotFacts) -> Iterator[Found]:
    """Finds the parts that would have failed with the new sizes of a tool that is still fit."""
    setup = lot.history.setup
    for job, later, parts in _later_versions(lot):
        was, now = setup(job.recipe, job.tooling), setup(job.recipe, later.event.ref)
        if not now.plan.unfit:
            message = say(
                "finding.tool_resized",
                "With the sizes in version {version} of {tooling}, these parts would have failed.",
                version=later.event.version,
                tooling=later.event.id,
            )
            yield Found(message, now_outside(parts, was, now), _source(later), later.number)


def _later_versions(lot: LotFacts) -> Iterator[tuple[Job, AuditEvent[Imported], Sequence[Part]]]:
    """Each later change of the tool's sizes, with the parts that it concerns.

    One calibration may be entered in several saves, so it clears parts only from the next one on.
    """
    for job, parts in lot.by_job:
        if not job.tooling:
            continue
        versions = lot.history.versions(DocumentKind.TOOLING, job.tooling.id)
        cleared = None
        is_unfit = False
        for earlier, later in pairwise(versions[job.tooling.version - 1 :]):
            if papers(later.event.content) != papers(earlier.event.content):
                if is_unfit:  # It has been reworked since, so its sizes say nothing of these parts.
                    break
                parts = [part for part in parts if not (cleared and _is_before(part, cleared))]
                cleared = later
            was, now = (lot.history.setup(job.recipe, d.event.ref) for d in (earlier, later))
            was_unfit, is_unfit = is_unfit, bool(now.plan.unfit)
            if is_unfit != was_unfit or (not is_unfit and substance(was) != substance(now)):
                yield job, later, parts


def _is_before(part: Part, entry: AuditEvent[Imported]) -> bool:
    """Whether the part was measured before this calibration; for a plant's, by the clocks too."""
    if not entry.event.origin:
        return part.last.number < entry.number
    return part.last.started < entry.time and part.last.number < (entry.heard or math.inf)


def _source(entry: AuditEvent[Imported]) -> str:
    return f"{entry.event.id}:{entry.event.version}"


UNFIT = Rule("tool_unfit", term("Tooling found unfit"), unfit, suspects=True)
RESIZED = Rule(
    "tool_resized", term("Tooling has other sizes"), resized, suspects=True, concedes=True
)
