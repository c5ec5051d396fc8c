"""A tool's versions, seen as calibrations, and which of them a recall concerns."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from station.model import Document, Imported, ToolRecalled, Version

_DATES = ("calibrated_on", "calibration_due")
_PAPERS = (*_DATES, "certificate")
# A recall that comes later than this is taken to be about the calibration in force.
_RECALL_FOLLOWS = timedelta(days=30)


class Calibration(NamedTuple):
    """Versions that state the same dates and certificate."""

    versions: Sequence[Document]

    @property
    def day(self) -> date:
        first = self.versions[0]
        stated = first.content.get("calibrated_on")
        return date.fromisoformat(stated) if stated else (first.origin or first).at.date()


def papers(content: dict[str, Any]) -> tuple[object, ...]:
    """The dates and the certificate's number that a version of a tool states."""
    return tuple(map(content.get, _PAPERS))


def calibrations(versions: Sequence[Document]) -> list[Calibration]:
    ordered = sorted(versions, key=lambda each: each.version)
    return [Calibration(list(run)) for _, run in groupby(ordered, lambda v: papers(v.content))]


def last_good_day(versions: Sequence[Document], *, newest_used: bool) -> date:
    """The day of the newest calibration, or of the one before if the newest has judged no part."""
    *earlier, newest = calibrations(versions)
    return (earlier[-1] if earlier and not newest_used else newest).day


def concerns_newest(
    versions: Sequence[Document], since: date, today: date, *, only_earlier_used: bool
) -> bool:
    """False where the tool has just been calibrated anew, after the day it was last known good.

    If both were on one day, it goes by which calibration has judged parts since.
    """
    *earlier, newest = calibrations(versions)
    if not earlier or today - newest.versions[0].at.date() > _RECALL_FOLLOWS:
        return True
    return newest.day < since or (newest.day == since and not only_earlier_used)


def is_stopped(
    tooling: Version, versions: Sequence[Document | Imported], recall: ToolRecalled
) -> bool:
    """Whether the recall covers this version. It does until one states a new calibration.

    Another certificate's number alone is none: a calibration has a new date.
    """
    stated = {each.version: tuple(map(each.content.get, _DATES)) for each in versions}
    recalled = recall.tooling.version
    recalled_papers = [stated[version] for version in stated if version <= recalled]
    return tooling.version <= recalled or stated[tooling.version] in recalled_papers
