"""A device that its next calibration found beyond its limit of error."""

from collections.abc import Iterator
from itertools import groupby

from station.lots._calibrations import papers
from station.lots._history import AuditEvent, History
from station.lots._rule import Found, LotFacts, Rule, merged_by_source
from station.methods import parse_device
from station.model import DEVICE_KINDS, DocumentKind, Imported, Version, say, term


@merged_by_source
def device_unfit(lot: LotFacts) -> Iterator[Found]:
    """Finds all parts judged on the old calibration, since nobody knows when the error began."""
    for job, parts in lot.by_job:
        for used in job.devices:
            entry = _next_calibration(lot.history, used)
            if entry is None:
                continue
            # A limit that was eased since is not the one that the verdicts relied on.
            versions = lot.history.versions(DocumentKind.TOOLING, used.id)
            relied_on = parse_device(versions[used.version - 1].event.content).errors
            errors = relied_on._replace(found=parse_device(entry.event.content).errors.found)
            if errors.were_too_great:
                message = say(
                    "finding.device_unfit",
                    "{device} was found {found} {unit} out at its next calibration; limit {limit}.",
                    device=used.id,
                    **errors._asdict(),
                )
                yield Found(message, parts, f"{used.id}:{errors.found}", entry.number)


def _next_calibration(history: History, used: Version) -> AuditEvent[Imported] | None:
    """The last version of the next calibration, since a typing slip may have been corrected."""
    since = history.versions(DocumentKind.TOOLING, used.id)[used.version - 1 :]
    devices = (entry for entry in since if entry.event.content["kind"] in DEVICE_KINDS)
    calibrations = [list(run) for _, run in groupby(devices, lambda d: papers(d.event.content))]
    return calibrations[1][-1] if len(calibrations) > 1 else None


RULE = Rule(
    "device_unfit", term("A device was beyond its limit of error"), device_unfit, suspects=True
)
